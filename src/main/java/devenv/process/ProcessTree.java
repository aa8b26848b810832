package devenv.process;

import devenv.platform.OperatingSystem;
import devenv.platform.Task;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The processes of one run: those seen descending from it, and those that inherited its token. */
public final class ProcessTree {
    public static final String TOKEN_VARIABLE = "DEVENV_RUN";
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final OperatingSystem system;
    private final String token;
    private final Set<ProcessHandle> members = ConcurrentHashMap.newKeySet();

    public ProcessTree(OperatingSystem system, String token) {
        this.system = system;
        this.token = token;
    }

    /** The process with this pid, unless the number has since gone to another. */
    public static Optional<ProcessHandle> find(OperatingSystem system, long pid, long startedAt) {
        // Start times are derived from the boot time, which shifts a little when the clock is set.
        return ProcessHandle.of(pid)
                .filter(system::isRunning)
                .filter(process -> Math.abs(startTime(process) - startedAt) < 2000);
    }

    public static long startTime(ProcessHandle process) {
        return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
    }

    public void add(ProcessHandle process) {
        members.add(process);
    }

    /** Notes the current descendants, which can no longer be traced once their parent has exited. */
    public void observe() {
        members.removeIf(member -> !system.isRunning(member));
        List.copyOf(members).forEach(member -> member.descendants().forEach(members::add));
    }

    public boolean isAlive() {
        return !collect().isEmpty();
    }

    /** Asks every member to end, then kills what is left. Says whether there were any. */
    public boolean stop() {
        List<ProcessHandle> victims = collect();
        victims.forEach(ProcessHandle::destroy);
        Task.await(GRACE, () -> victims.stream().noneMatch(system::isRunning));
        List<ProcessHandle> survivors = collect();
        survivors.forEach(ProcessHandle::destroyForcibly);
        Task.await(GRACE, () -> survivors.stream().noneMatch(system::isRunning));
        return !victims.isEmpty();
    }

    private List<ProcessHandle> collect() {
        ProcessHandle.allProcesses()
                .filter(process -> system.startedWith(process, TOKEN_VARIABLE + "=" + token))
                .forEach(members::add);
        observe();
        // The command that does the stopping may itself have been started from the run.
        for (Optional<ProcessHandle> self = Optional.of(ProcessHandle.current());
                self.isPresent();
                self = self.get().parent()) {
            members.remove(self.get());
        }
        return List.copyOf(members);
    }
}

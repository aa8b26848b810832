package devenv.platform;

import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The devenv commands that started this one, through a hook or a project's command, and so are waiting for it. */
public final class Parents {
    private static final String VARIABLE = "DEVENV_PARENTS";
    private static final Pattern PROCESS = Pattern.compile("process (\\d{1,18})");

    private Parents() {}

    /** The same surroundings, from which a child can tell that this process started it. */
    public static Host announcedIn(Host host) {
        return host.with(
                VARIABLE,
                (host.variable(VARIABLE).orElse("") + " "
                                + ProcessHandle.current().pid())
                        .strip());
    }

    /** Throws if the holder of a lock, who has signed as {@code process PID}, is one of them: each would wait for the other. */
    public static void refuseToWaitFor(String holder) {
        Matcher process = PROCESS.matcher(holder);
        if (process.find()
                && List.of(requireNonNullElse(System.getenv(VARIABLE), "").split(" "))
                        .contains(process.group(1))
                && isAncestor(Long.parseLong(process.group(1)))) {
            throw new Failure(
                    ErrorCode.WORKTREE_BUSY,
                    "cannot wait for " + holder + ", which started this command and is waiting for it",
                    "in a hook or setup command, skip devenv where $" + VARIABLE
                            + " is set; setup commands have the variables already");
        }
    }

    /** This process's parent, that one's parent, and so on. */
    public static Stream<ProcessHandle> ancestors() {
        return Stream.iterate(
                        ProcessHandle.current().parent(),
                        Optional::isPresent,
                        process -> process.flatMap(ProcessHandle::parent))
                .map(Optional::orElseThrow);
    }

    private static boolean isAncestor(long pid) {
        return ancestors().anyMatch(process -> process.pid() == pid);
    }
}

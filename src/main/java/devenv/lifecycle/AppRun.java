package devenv.lifecycle;

import devenv.config.Config;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Task;
import devenv.ports.PortRules;
import devenv.process.ProcessTree;
import devenv.process.Subprocess;
import devenv.process.Supervisor;
import devenv.provision.AppProcesses;
import devenv.provision.GeneratedFiles;
import devenv.provision.Ports;
import devenv.provision.Rollback;
import devenv.provision.Services;
import devenv.state.Ledger;
import devenv.state.RepositoryState;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Starts and stops a worktree's app, with its servers up and its files current. */
public final class AppRun {
    private static final Duration START_LIMIT = Duration.ofMinutes(2);

    /** Success, Ctrl-C and {@code devenv stop}. */
    private static final List<Integer> ORDINARY_ENDS = List.of(0, 130, 143);

    private final Workspace workspace;
    private final RepositoryState state;

    public AppRun(Workspace workspace) {
        this.workspace = workspace;
        this.state = workspace.state();
    }

    /** Starts the database server, as after a reboot, and renders again if it or the worktree has moved. */
    public Checkout prepare(Checkout checkout) {
        WorktreeRecord record = checkout.present();
        record.databasesInUse().forEach(database -> workspace.serverOf(database).start());
        return current(checkout);
    }

    /** The same, starting nothing. */
    public Checkout current(Checkout checkout) {
        if (!GeneratedFiles.areStale(workspace, checkout.present())) {
            return checkout;
        }
        return state.lockWorktree(checkout.id(), "run")
                .during(() -> refresh(workspace.checkouts().reread(checkout).orElse(checkout)));
    }

    /** Returns the exit code of the first process to end. */
    public int run(Checkout target, List<String> chosen, List<String> arguments, PrintStream out, boolean colour) {
        List<Supervisor.Program> programs = programs(target, chosen, arguments);
        String token = Digest.randomHex(16);
        state.lockRepository("starting " + target.id()).run(() -> {
            requireStopped(target);
            state.run(target.id())
                    .write(new RepositoryState.Run(
                            ProcessHandle.current().pid(), ProcessTree.startTime(ProcessHandle.current()), token));
        });
        workspace.close();
        try {
            int exitCode = new Supervisor(workspace.host().system(), token, out, colour).run(programs);
            if (programs.size() == 1 && !ORDINARY_ENDS.contains(exitCode)) {
                workspace.reporter().progress(programs.get(0).name() + " exited with code " + exitCode);
            }
            return exitCode;
        } finally {
            state.run(target.id()).delete();
        }
    }

    /** Starts {@code devenv run} in a session of its own, and waits for its port. Says whether it has one. */
    public boolean detach(Checkout target, List<String> chosen, List<String> arguments) {
        Checkout checkout = prepare(target);
        boolean serves = new AppProcesses(workspace, workspace.settings().of(checkout.path())).serves(chosen);
        int port = checkout.managed().port();
        requireStopped(checkout);
        if (serves && PortRules.answers(port)) {
            throw new Failure(
                    ErrorCode.ALREADY_RUNNING,
                    "another program is listening on port " + port,
                    "stop it, then try again");
        }
        Host host = workspace.host();
        List<String> command = new ArrayList<>(host.ownSession());
        command.add(host.launcher()
                .orElseThrow(() -> new Failure(
                        ErrorCode.INTERNAL, "--detach needs the launcher", "start devenv through bin/devenv"))
                .toString());
        Stream.of(List.of("run"), chosen, List.of("--"), arguments).forEach(command::addAll);
        Path log = state.log(checkout.id());
        Disk.write(log, "", Disk.PRIVATE);
        Process process = new Subprocess(host, checkout.path(), command).startLogging(log);
        workspace.reporter().progress("starting " + checkout.name());
        boolean settled = Task.await(
                START_LIMIT,
                () -> !process.isAlive()
                        || (serves
                                ? PortRules.answers(port)
                                : supervisor(checkout).isPresent()));
        if (!settled || !process.isAlive()) {
            List<String> lines = Disk.read(log).orElse("").lines().toList();
            throw new Failure(
                    ErrorCode.COMMAND_FAILED,
                    Failure.listing(
                            settled ? "the app exited" : "the app runs, but does not answer on port " + port,
                            lines.subList(Math.max(0, lines.size() - 10), lines.size())),
                    "`devenv logs " + checkout.id() + "` has all of its output");
        }
        return serves;
    }

    /** Signals only what devenv started, and says whether there was any. */
    public boolean stop(Checkout checkout) {
        return state.run(checkout.id())
                .read()
                .map(run -> {
                    workspace.reporter().step("stopping " + checkout.id());
                    ProcessTree tree = new ProcessTree(workspace.host().system(), run.token());
                    supervisor(checkout).ifPresent(tree::add);
                    boolean stopped = tree.stop();
                    state.run(checkout.id()).delete();
                    return stopped;
                })
                .orElse(false);
    }

    public Optional<ProcessHandle> supervisor(Checkout checkout) {
        return state.run(checkout.id())
                .read()
                .flatMap(run -> ProcessTree.find(workspace.host().system(), run.pid(), run.startedAt()));
    }

    /** Takes its ports again, and renders only if something that the files say has changed. The caller holds its lock. */
    Checkout refresh(Checkout checkout) {
        if (checkout.isMissing()) {
            return checkout;
        }
        Ledger ledger = new Ledger(state, checkout.managed());
        Config config = workspace.settings().of(checkout.path());
        Ports.reserve(workspace, ledger, config);
        state.save(ledger.record());
        if (GeneratedFiles.areStale(workspace, ledger.record())) {
            new GeneratedFiles(workspace, ledger, config).render(List.of());
        }
        return Checkout.of(ledger.record(), checkout.worktree());
    }

    private List<Supervisor.Program> programs(Checkout target, List<String> chosen, List<String> arguments) {
        requireStopped(target);
        Config config = workspace.settings().of(target.path());
        AppProcesses processes = new AppProcesses(workspace, config);
        processes.check(chosen);
        if (target.record() == null && target.identity().isMain()) {
            return processes.programs(null, chosen, arguments);
        }
        Checkout checkout = prepare(target);
        Ledger ledger = new Ledger(state, checkout.managed());
        if (!ledger.record().ports().named().keySet().containsAll(processes.portNames())) {
            // The registry keeps them, so a record that `up` is busy with need not.
            ledger.note(record -> record.with(
                    workspace.ports().reserve(workspace.repositoryId(), record, record.port(), processes.portNames())));
        }
        if (!config.services().isEmpty()) {
            Services.start(workspace, ledger.record(), config, new Rollback());
        }
        processes.foreignRunnerWarning().ifPresent(workspace.reporter()::warn);
        workspace
                .reporter()
                .progress(ledger.record().name() + " is on " + ledger.record().url() + ", and with its own cookies on "
                        + ledger.record().hostUrl());
        return processes.programs(ledger.record(), chosen, arguments);
    }

    private void requireStopped(Checkout checkout) {
        supervisor(checkout).ifPresent(process -> {
            throw new Failure(
                    ErrorCode.ALREADY_RUNNING,
                    checkout.name() + " is already running, as process " + process.pid(),
                    "`devenv stop " + checkout.id() + "` stops it");
        });
        // A new run would replace the record by which they can be found.
        if (state.run(checkout.id())
                .read()
                .filter(run -> new ProcessTree(workspace.host().system(), run.token()).isAlive())
                .isPresent()) {
            throw new Failure(
                    ErrorCode.ALREADY_RUNNING,
                    checkout.name() + " still has processes from a run that was killed",
                    "`devenv stop " + checkout.id() + "` stops them");
        }
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.process.Subprocess;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.workspace.Workspace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs a project's own commands in a worktree, with its environment. */
public final class ProjectCommands {
    private final Workspace workspace;
    private final Ledger ledger;
    private final Config config;

    public ProjectCommands(Workspace workspace, Ledger ledger, Config config) {
        this.workspace = workspace;
        this.ledger = ledger;
        this.config = config;
    }

    /** Every command that the settings name, for the user to approve. */
    public List<String> all() {
        return config.withApps().stream()
                .flatMap(app -> Stream.of(
                                Key.COMMANDS_SETUP,
                                Key.MIGRATE_CHECK,
                                Key.MIGRATE_COMMAND,
                                Key.MIGRATE_SEED,
                                Key.COMMANDS_TEARDOWN)
                        .flatMap(key -> app.list(key).stream()))
                .filter(command -> !command.isBlank() && !command.matches("\\S*\\.sql"))
                .toList();
    }

    public boolean setupIsDue() {
        return config.withApps().stream().anyMatch(app -> !setupOf(app).isEmpty())
                && !ledger.record().setup().equals(setupHash());
    }

    /** Returns the commands that ran. */
    public List<String> setUp() {
        List<String> ran = new ArrayList<>();
        for (Config app : config.withApps()) {
            installers(app).forEach(command -> run(app, command));
            fileMigration(app).ifPresent(command -> migrate(app, command, false));
            ran.addAll(setupOf(app));
        }
        // Taken afterwards, since an installer may rewrite its own lock file.
        ledger.update(record -> record.withSetup(setupHash()));
        return ran;
    }

    public void tearDown() {
        config.withApps().forEach(app -> app.list(Key.COMMANDS_TEARDOWN).forEach(command -> run(app, command)));
    }

    void migrate(Config app, String command, boolean test) {
        CommandEnvironment environment = new CommandEnvironment(workspace, ledger.record(), app, test);
        Host shell = environment.shellForMigrating();
        Map<String, String> deadEnds = environment.deadEnds(shell);
        Map<String, String> variables = environment.over(shell);
        variables.putAll(deadEnds);
        try {
            checkOf(app)
                    .filter(check -> app.is(Key.MIGRATE_COMMAND, command))
                    .ifPresent(check -> run(shell, app, check, Key.MIGRATE_CHECK.path(), variables));
            run(shell, app, command, command, variables);
        } catch (Failure failure) {
            throw deadEnds.isEmpty()
                    ? failure
                    : new Failure(
                            failure.code(),
                            failure.message(),
                            failure.hint() + ". It was not given " + String.join(", ", deadEnds.keySet())
                                    + ", since worktrees share that database; derive its name from {{ db.name }} or {{ suffix }} under [env], or allow it with [database] isolated = true",
                            failure);
        }
    }

    private void run(Config app, String command) {
        run(
                workspace.host(),
                app,
                command,
                command,
                new CommandEnvironment(workspace, ledger.record(), app, false).over(workspace.host()));
    }

    private void run(Host host, Config app, String command, String title, Map<String, String> variables) {
        WorktreeRecord record = ledger.record();
        workspace.reporter().progress("running " + title);
        Deque<String> lastLines = new ArrayDeque<>();
        int exitCode = Subprocess.shell(host, app.files().root(), command)
                .with(variables)
                .relayTo(line -> {
                    workspace.reporter().relay(line);
                    lastLines.add(line);
                    if (lastLines.size() > 3) {
                        lastLines.remove();
                    }
                });
        if (exitCode != 0) {
            throw new Failure(
                    ErrorCode.COMMAND_FAILED,
                    Failure.listing("`" + title + "` exited with code " + exitCode, List.copyOf(lastLines)),
                    record.path() + " is kept; fix the cause, then run `devenv up " + record.id() + "` to resume");
        }
    }

    /** A profile's check gives way to the user's word. */
    private static Optional<String> checkOf(Config app) {
        return app.text(Key.MIGRATE_CHECK)
                .filter(check -> app.isChosen(Key.MIGRATE_CHECK) || !app.isChosen(Key.DATABASE_ISOLATED));
    }

    private List<String> setupOf(Config app) {
        return Stream.concat(installers(app).stream(), fileMigration(app).stream())
                .toList();
    }

    private static List<String> installers(Config app) {
        return app.list(Key.COMMANDS_SETUP).stream()
                .filter(command -> !command.isBlank())
                .toList();
    }

    /** A SQLite file needs no template, so its migration is part of the setup. The main checkout's is the user's own. */
    private Optional<String> fileMigration(Config app) {
        return app.text(Key.MIGRATE_COMMAND)
                .filter(command -> app.is(Key.DATABASE_ENGINE, "sqlite")
                        && app.flag(Key.DATABASE_ISOLATED, true)
                        && !ledger.record().identity().isMain());
    }

    private String setupHash() {
        Digest digest = new Digest();
        for (Config app : config.withApps()) {
            digest.add(setupOf(app).toString()).add(app.files().fingerprint(app.list(Key.COMMANDS_INPUTS)));
            digest.add(fileMigration(app).isPresent() ? app.files().fingerprint(app.list(Key.MIGRATE_INPUTS)) : "");
        }
        return digest.hex();
    }
}

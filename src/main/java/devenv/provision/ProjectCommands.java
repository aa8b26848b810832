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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
                                Key.COMMANDS_SETUP, Key.MIGRATE_COMMAND, Key.MIGRATE_SEED, Key.COMMANDS_TEARDOWN)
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

    /** A database that the user's shell names, perhaps another worktree's, is hidden from the command. */
    void migrate(Config app, String command, boolean test) {
        Map<String, String> inherited = new HashMap<>(workspace.host().childEnvironment());
        Set<String> aliases = app.table(Key.DOTENV_ALIASES).keySet();
        inherited
                .keySet()
                .removeIf(name -> name.endsWith("DATABASE_URL") || name.startsWith("DB_") || aliases.contains(name));
        inherited.put("DEVENV_MIGRATING", "1");
        run(new Host(inherited, workspace.host().directory()), app, command, test);
    }

    /** The app's env files, under the user's own variables, under devenv's. */
    static Map<String, String> environment(Workspace workspace, WorktreeRecord record, Config app, boolean test) {
        return environment(workspace, workspace.host(), record, app, test);
    }

    private static Map<String, String> environment(
            Workspace workspace, Host host, WorktreeRecord record, Config app, boolean test) {
        List<String> names = new ArrayList<>(
                test && app.flag(Key.DOTENV_TEST_ALONE, false) ? List.of() : app.list(Key.DOTENV_FILES));
        names.addAll(test ? app.list(Key.DOTENV_TEST_FILES) : List.of());
        Map<String, String> ours = record.variablesAt(app.files().root(), test);
        Map<String, String> stronger = new HashMap<>(host.childEnvironment());
        stronger.putAll(ours);
        Map<String, String> variables = AppEnv.read(
                        app, names.stream().map(app.files().root()::resolve).toList(), workspace.reporter())
                .under(stronger, app.dialect());
        variables.putAll(ours);
        return variables;
    }

    private void run(Config app, String command) {
        run(workspace.host(), app, command, false);
    }

    private void run(Host host, Config app, String command, boolean test) {
        WorktreeRecord record = ledger.record();
        workspace.reporter().progress("running " + command);
        Deque<String> lastLines = new ArrayDeque<>();
        int exitCode = Subprocess.shell(host, app.files().root(), command)
                .with(environment(workspace, host, record, app, test))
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
                    Failure.listing("`" + command + "` exited with code " + exitCode, List.copyOf(lastLines)),
                    record.path() + " is kept; fix the cause, then run `devenv up " + record.id() + "` to resume");
        }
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

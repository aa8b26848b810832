package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The variables that one of an app's commands gets. */
record CommandEnvironment(Workspace workspace, WorktreeRecord record, Config app, boolean test) {
    /** The app's env files, under the user's own variables, under devenv's. */
    Map<String, String> over(Host host) {
        Map<String, String> stronger = new HashMap<>(host.childEnvironment());
        // An address that direnv or `source .env` exported in the main checkout is no choice of the user's for this
        // one.
        mains().forEach((key, value) -> {
            if (value.contains("/") || value.contains(":")) {
                stronger.remove(key, value);
            }
        });
        stronger.putAll(ours());
        Map<String, String> variables = files(app.files().root()).under(stronger, app.dialect());
        variables.putAll(ours());
        return variables;
    }

    /** The user's shell, without the databases that it names, perhaps another worktree's. */
    Host shellForMigrating() {
        Map<String, String> inherited = new HashMap<>(workspace.host().childEnvironment());
        Set<String> aliases = app.table(Key.DOTENV_ALIASES).keySet();
        inherited
                .keySet()
                .removeIf(name -> name.endsWith("DATABASE_URL") || name.startsWith("DB_") || aliases.contains(name));
        inherited.put("DEVENV_MIGRATING", "1");
        return new Host(inherited, workspace.host().directory());
    }

    /** What a migrate command gets in place of shared databases, unless the user vouches for it. */
    Map<String, String> deadEnds(Host shell) {
        if (app.isChosen(Key.DATABASE_ISOLATED)) {
            return Map.of();
        }
        Map<String, String> all = files(app.files().root()).expanded();
        all.putAll(shell.childEnvironment());
        all.putAll(over(shell));
        // That one names a server, for devenv itself.
        all.remove("DEVENV_DATABASE_URL");
        Set<String> derived = app.table(Key.ENV).entrySet().stream()
                .filter(entry -> entry.getValue().contains("{{"))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        return SharedDatabases.deadEnds(record, all, derived);
    }

    private Map<String, String> ours() {
        return record.variablesAt(app.files().root(), test);
    }

    private Map<String, String> mains() {
        try {
            return files(workspace
                            .settings()
                            .mainPath()
                            .resolve(Disk.relative(
                                    record.directory(), app.files().root())))
                    .expanded();
        } catch (Failure unreadable) {
            // Then no shell has loaded it either.
            return Map.of();
        }
    }

    private AppEnv files(Path directory) {
        List<String> names = new ArrayList<>(
                test && app.flag(Key.DOTENV_TEST_ALONE, false) ? List.of() : app.list(Key.DOTENV_FILES));
        names.addAll(test ? app.list(Key.DOTENV_TEST_FILES) : List.of());
        return AppEnv.read(app, names.stream().map(directory::resolve).toList(), workspace.reporter());
    }
}

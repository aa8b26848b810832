package devenv.project;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.config.Config;
import devenv.config.Key;
import devenv.config.ProjectFiles;
import devenv.database.migrate.Extensions;
import devenv.database.sql.SqlEngine;
import devenv.platform.Disk;
import devenv.text.TextFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One app of a project, as it was read from the repository.
 *
 * @param name empty for the root
 * @param path from the worktree's root; empty for the root
 * @param framework its profile, such as {@code next}
 * @param family the profile that {@code devenv.toml} would name, such as {@code node}
 * @param config its settings, with every command worked out
 * @param engine absent if it shows no sign of a database
 * @param databaseOf the name of the app or library whose migrations make its database
 * @param variables what its env files and {@code [env]} say, without what devenv wrote there
 * @param settings the lines of its env files, and then the values in its settings files
 * @param statedPort the port that it gives itself in the main checkout
 * @param refusal why its migrate command must not run; empty if it may
 * @param facts what was found, each with where it was read, for {@code init} to explain
 */
public record App(
        String name,
        String path,
        Role role,
        String framework,
        String family,
        String packages,
        Config config,
        Optional<Kind> engine,
        Migration migration,
        String databaseOf,
        Map<String, String> variables,
        List<Setting> settings,
        List<Use> uses,
        List<AppProcess> processes,
        Optional<Integer> statedPort,
        Listening listening,
        List<Exposure> exposures,
        List<Gap> gaps,
        String refusal,
        List<String> facts) {

    /** What {@code WORKTREE_SUFFIX} stands for while settings are read. */
    static final String ANY_SUFFIX = "<suffix>";

    /** What a directory is to the project. */
    public enum Role {
        /** A root that only holds other apps. */
        ROOT,
        SERVER,
        /** One that {@code [apps]} names. */
        DECLARED,
        /** The front end of an app at the root, which is started with it. */
        COMPANION,
        /** A package that has migrations, and nothing to start. */
        LIBRARY
    }

    /** Whether it has a port. */
    public boolean serves() {
        return role != Role.ROOT && role != Role.LIBRARY;
    }

    /** The engine of its databases, where devenv can work with them. */
    public SqlEngine sqlEngine() {
        return SqlEngine.named(config.engine());
    }

    /** The extensions that its migrations create and the embedded server lacks, each with the first file that does. */
    public Map<String, String> extensions() {
        Map<String, String> found = new LinkedHashMap<>();
        ProjectFiles files = config.files();
        (migration.byCommand() ? migration.inputs() : migration.directories())
                .stream()
                        .flatMap(pattern -> files.matching(pattern).stream())
                        .flatMap(place -> files.filesBelow(place).stream())
                        .forEach(file -> Extensions.lackingFor(
                                        TextFile.readIfText(file).orElse(""))
                                .forEach(extension ->
                                        found.putIfAbsent(extension, pathOf(Disk.relative(files.root(), file)))));
        return found;
    }

    /** A file of the app, from the worktree's root. */
    public String pathOf(String file) {
        return path.isEmpty() ? file : path + "/" + file;
    }

    /** What to call it in a sentence. */
    public String title() {
        return path.isEmpty() ? "this app" : path;
    }

    /** Whether the user gives a connection a value of its own for each worktree. */
    public boolean derives(Connection connection) {
        return (connection.address().name().contains(ANY_SUFFIX)
                        && !connection.origin().isVariable())
                || connection.settings().stream()
                        .anyMatch(setting -> config.table(Key.ENV)
                                .getOrDefault(setting.variable(), "")
                                .contains("{{"));
    }

    /** Identity is enough, and far cheaper than comparing all that it holds. */
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }
}

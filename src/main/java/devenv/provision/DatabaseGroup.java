package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.migrate.MigrationSet;
import devenv.platform.Reporter;
import devenv.state.DatabaseRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The databases that one app's migrations make, for development or for tests.
 *
 * @param keys the primary database's first
 */
public record DatabaseGroup(Config app, List<String> keys, boolean test, MigrationSet migrations) {
    /** The first app that has migrations gets the worktree's own two; each further one gets two named after it. */
    public static List<DatabaseGroup> of(Config config, Reporter reporter) {
        List<DatabaseGroup> groups = new ArrayList<>();
        List<Config> apps =
                config.withApps().stream().filter(Config::usesPostgres).toList();
        MigrationSet none = null;
        for (Config app : apps) {
            MigrationSet migrations = new MigrationSet(app, reporter);
            if (migrations.count() > 0 || app.text(Key.MIGRATE_COMMAND).isPresent()) {
                groups.addAll(pair(app, groups.isEmpty() ? "" : app.appName(), migrations));
            } else if (none == null) {
                none = migrations;
            }
        }
        return groups.isEmpty() && none != null ? pair(apps.get(0), "", none) : groups;
    }

    String primary() {
        return keys.get(0);
    }

    private static List<DatabaseGroup> pair(Config app, String primary, MigrationSet migrations) {
        List<String> parts = Stream.concat(Stream.of(primary), app.list(Key.DATABASE_EXTRA).stream())
                .distinct()
                .toList();
        return Stream.of(false, true)
                .map(test -> new DatabaseGroup(
                        app,
                        parts.stream()
                                .map(part -> DatabaseRecord.keyOf(part, test))
                                .toList(),
                        test,
                        migrations))
                .toList();
    }
}

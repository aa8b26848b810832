package devenv.provision;

import static java.util.Objects.requireNonNull;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.migrate.MigrationSet;
import devenv.platform.Disk;
import devenv.platform.Reporter;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The databases that one app's migrations make, for development or for tests.
 *
 * @param keys the primary database's first
 */
public record DatabaseGroup(Config app, List<String> keys, boolean test, MigrationSet migrations) {
    /** The first app that has migrations gets the worktree's own two, for good; each further one gets two named after it. */
    public static List<DatabaseGroup> of(Config config, WorktreeRecord record, Reporter reporter) {
        Map<Config, MigrationSet> sets = new LinkedHashMap<>();
        config.withApps().stream()
                .filter(Config::usesPostgres)
                .forEach(app -> sets.put(app, new MigrationSet(app, reporter)));
        List<Config> migrating = sets.keySet().stream()
                .filter(app -> requireNonNull(sets.get(app)).count() > 0
                        || app.text(Key.MIGRATE_COMMAND).isPresent())
                .toList();
        Optional<Config> first = (migrating.isEmpty() ? sets.keySet() : migrating)
                .stream()
                        .filter(app -> migrating.isEmpty()
                                || record.database(app.appName()).isEmpty())
                        .min(Comparator.comparing(app -> !hadThem(app, requireNonNull(sets.get(app)), record)));
        return Stream.concat(first.stream(), migrating.stream())
                .distinct()
                .flatMap(app ->
                        pair(app, first.equals(Optional.of(app)) ? "" : app.appName(), requireNonNull(sets.get(app)))
                                .stream())
                .toList();
    }

    /** Whether the last {@code up} knew this app, and found the migrations that it has. */
    private static boolean hadThem(Config app, MigrationSet migrations, WorktreeRecord record) {
        List<String> before = record.rendering().migrations().directories();
        return record.rendering().apps().containsKey(app.appName())
                && (migrations.count() == 0
                        || migrations.directories().stream()
                                .anyMatch(path -> before.contains(Disk.relative(record.directory(), path))));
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

package devenv.database.migrate;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How applied migrations differ from the files.
 *
 * @param changed those that were edited, renamed or removed after they ran, or that failed half way
 * @param skipped new ones whose version is below one that has run
 */
public record Drift(List<String> changed, List<String> skipped) {
    /** @param ceiling the version from which migrations are the app's own business */
    static Drift between(History history, Map<Version, Script> files, Optional<Version> ceiling) {
        Drift drift = new Drift(new ArrayList<>(), new ArrayList<>());
        history.applied().forEach((version, row) -> {
            Script file = files.get(version);
            if (!row.succeeded()) {
                drift.changed.add(row.script() + " failed half way");
            } else if (row.checksum().isEmpty()
                    || ceiling.filter(first -> first.compareTo(version) <= 0).isPresent()) {
                return;
            } else if (file == null) {
                drift.changed.add(row.script() + " was applied, but its file is gone");
            } else if (!row.script().endsWith(file.fileName())) {
                drift.changed.add(row.script() + " was applied, but version " + version + " is now " + file.fileName());
            } else if (!row.checksum().equals(String.valueOf(file.checksum()))) {
                drift.changed.add(file.fileName() + " was edited after it was applied");
            }
        });
        history.applied().keySet().stream()
                .max(Version::compareTo)
                .ifPresent(latest -> files.forEach((version, file) -> {
                    if (history.lacks(version) && version.compareTo(latest) < 0) {
                        drift.skipped.add(file.fileName() + " is new, but below the applied version " + latest);
                    }
                }));
        return drift;
    }

    public Optional<Failure> failure(String database, boolean test, boolean outOfOrder) {
        if (changed.isEmpty() && (outOfOrder || skipped.isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new Failure(
                ErrorCode.MIGRATION_DRIFT,
                Failure.listing(
                        database + " no longer matches the migration files",
                        Stream.concat(changed.stream(), skipped.stream()).toList()),
                (changed.isEmpty() ? "`devenv db migrate --out-of-order` applies them and keeps the rows; " : "")
                        + "`devenv db reset" + (test ? " --test" : "") + "` rebuilds it, saving a snapshot first"));
    }
}

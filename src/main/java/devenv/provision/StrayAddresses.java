package devenv.provision;

import static java.util.Objects.requireNonNullElse;

import devenv.config.Config;
import devenv.config.Key;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds what still leads out of a worktree after its env files have been rendered. */
final class StrayAddresses {
    private static final Pattern ASSIGNMENT = Pattern.compile("(?m)^[ \\t]*(?:export[ \\t]+)?(\\w+)[ \\t]*=(.*)$");
    private static final Pattern LOCAL_DATABASE = Pattern.compile(
            "postgres[\\w+]*://(?:.*@)?(?:localhost|127\\.0\\.0\\.1|\\[::1])(?::\\d+)?/([\\w.-]+)|\\bdbname=([\\w.-]+)");

    private static final Set<String> SHARED_KEYS =
            Set.of("PORT", "APP_PORT", "DB_NAME", "DB_DATABASE", "DATABASE_NAME", "POSTGRES_DB", "PGDATABASE");

    private StrayAddresses() {}

    /** @param texts the env files, by name */
    static List<String> in(WorktreeRecord record, Map<String, String> texts, Map<String, String> ours) {
        List<String> warnings = new ArrayList<>();
        Map<String, String> written = new HashMap<>();
        texts.values()
                .forEach(text ->
                        ASSIGNMENT.matcher(text).results().forEach(line -> written.put(line.group(1), line.group(2))));
        texts.forEach((name, text) -> ASSIGNMENT.matcher(text).results().forEach(line -> {
            String key = line.group(1);
            String value = line.group(2);
            if (name.endsWith(".envrc")
                    && ours.containsKey(key)
                    && !value.contains("$")
                    && !value.contains(ours.get(key))) {
                warnings.add(name + " sets " + key
                        + ", which with direnv wins over this worktree's; end it with: eval \"$(git devenv env)\"");
            } else if (namesASharedDatabase(record, value) || isSharedInParts(record, key, written, ours)) {
                warnings.add(
                        key + " in " + name
                                + " names a database that worktrees share; to give each its own, set it under [env] with {{ db.* }}");
            } else if (namesAnotherEngine(record, key, value, ours)) {
                warnings.add(
                        key + " in " + name
                                + " is for a database that is not PostgreSQL, so worktrees share it; give each its own name under [env], ending in {{ suffix }}");
            }
        }));
        return warnings;
    }

    /** For an env file that was copied and is no app's, so that devenv has set nothing in it. */
    static Optional<String> inCopy(WorktreeRecord record, Config config, String name, String text) {
        boolean forDevelopment = config.list(Key.DOTENV_FILES).contains(name.substring(name.lastIndexOf('/') + 1));
        List<String> keys = ASSIGNMENT
                .matcher(text)
                .results()
                .filter(line -> namesASharedDatabase(record, line.group(2))
                        || (forDevelopment && SHARED_KEYS.contains(line.group(1))))
                .map(line -> line.group(1))
                .distinct()
                .toList();
        String advice =
                name.contains("/") ? "declare its directory under [apps]" : "add it to `dotenv.files` or `files.skip`";
        return keys.isEmpty()
                ? Optional.empty()
                : Optional.of(name + " was copied as it is, so worktrees share its " + String.join(", ", keys) + "; "
                        + advice + " in devenv.toml");
    }

    private static boolean isSharedInParts(
            WorktreeRecord record, String key, Map<String, String> written, Map<String, String> ours) {
        String value = unquoted(written.getOrDefault(key, ""));
        return !record.databasesInUse().isEmpty()
                && !ours.containsKey(key)
                // A family that was left to another engine is named once, by its port.
                && !key.matches("(DB|DATABASE)_(NAME|DATABASE)")
                && SharedDatabases.isNameInParts(key, value, written)
                && !SharedDatabases.isOwn(record, value);
    }

    private static String unquoted(String written) {
        return written.strip().replaceAll("^[\"']|[\"']?(\\s+#.*)?$", "");
    }

    /** An app that has no PostgreSQL at all is warned by its profile. */
    private static boolean namesAnotherEngine(
            WorktreeRecord record, String key, String written, Map<String, String> ours) {
        String family = Aliases.familyOf(key);
        return (family.equals("DB_") || family.equals("DATABASE_") || key.contains("UR"))
                && DatabaseUrls.meansAnotherEngine(key, unquoted(written))
                && !record.databasesInUse().isEmpty()
                && Stream.of(key, family + "NAME", family + "DATABASE").noneMatch(ours::containsKey);
    }

    private static boolean namesASharedDatabase(WorktreeRecord record, String value) {
        Set<String> own =
                record.databasesInUse().stream().map(DatabaseRecord::name).collect(Collectors.toSet());
        return !own.isEmpty()
                && LOCAL_DATABASE
                        .matcher(value)
                        .results()
                        .anyMatch(found -> !own.contains(requireNonNullElse(found.group(1), found.group(2))));
    }
}

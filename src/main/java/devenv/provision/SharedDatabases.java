package devenv.provision;

import devenv.state.WorktreeRecord;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Finds the variables that lead to a database which is not the worktree's. A migrate command gets dead ends in their place:
 * one that does not use them is none the worse, and one that does fails before it can change anything.
 */
final class SharedDatabases {
    private static final String NOWHERE = "withheld_by_devenv";
    private static final Pattern NAME_KEY =
            Pattern.compile("((?:\\w+_)?(?:DB|DATABASE|POSTGRES|PG|MYSQL)_?)(?:NAME|DATABASE|DB)(\\w*)");

    private SharedDatabases() {}

    /** @param ours devenv's own variables, which stay */
    static Map<String, String> deadEnds(
            WorktreeRecord record, Map<String, String> variables, Map<String, String> ours) {
        Map<String, String> deadEnds = new TreeMap<>();
        variables.forEach((key, value) -> {
            if (ours.containsKey(key) || isOwn(record, value)) {
                return;
            }
            if (value.contains("://") && (DatabaseUrls.isOne(value) || DatabaseUrls.meansAnotherEngine("", value))) {
                deadEnds.put(key, value.substring(0, value.indexOf("://")) + "://127.0.0.1:1/" + NOWHERE);
            } else if (isNameInParts(key, value, variables)) {
                deadEnds.put(key, NOWHERE);
                // Some tools create a database that they find missing.
                deadEnds.put(partOf(key, "PORT"), "1");
            }
        });
        deadEnds.keySet().removeAll(ours.keySet());
        return deadEnds;
    }

    static boolean isNameInParts(String key, String value, Map<String, String> variables) {
        return NAME_KEY.matcher(key).matches()
                && value.matches("[\\w-]+")
                && variables.containsKey(partOf(key, "HOST"));
    }

    static boolean isOwn(WorktreeRecord record, String value) {
        return record.ownDatabases().stream().anyMatch(own -> own.name().equals(DatabaseUrls.databaseOf(value)))
                || (!record.identity().isMain()
                        && value.contains(record.identity().suffix()));
    }

    /** {@code REPORTS_DB_DATABASE} goes with {@code REPORTS_DB_HOST}, and {@code DB_NAME_2} with {@code DB_HOST_2}. */
    private static String partOf(String nameKey, String part) {
        return NAME_KEY.matcher(nameKey).replaceFirst("$1" + part + "$2");
    }
}

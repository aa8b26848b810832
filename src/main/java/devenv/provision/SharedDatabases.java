package devenv.provision;

import devenv.state.WorktreeRecord;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the variables that lead to a database which is not the worktree's. A migrate command gets dead ends in their place:
 * one that does not use them is none the worse, and one that does fails before it can change anything.
 */
final class SharedDatabases {
    private static final String NOWHERE = "withheld_by_devenv";
    private static final Pattern NAME_KEY =
            Pattern.compile("(PG|\\w+_)(?:DATABASE|DBNAME|(?<=(?:DB|DATABASE|POSTGRES|SQL|PG)_)(?:NAME|DB))(_\\w+)?");
    private static final Pattern NAME_IN_KEYWORDS = Pattern.compile("(?i)\\b(dbname|database)=([\\w.-]+)");

    private SharedDatabases() {}

    /** @param derived the keys that the settings give a value for each worktree, which stay */
    static Map<String, String> deadEnds(WorktreeRecord record, Map<String, String> variables, Set<String> derived) {
        Map<String, String> deadEnds = new TreeMap<>();
        variables.forEach((key, value) -> {
            if (derived.contains(key) || isOwn(record, value)) {
                return;
            }
            Matcher keywords = NAME_IN_KEYWORDS.matcher(value);
            // Some tools create a database that they find missing, so the port goes too.
            if (value.contains("://") && (DatabaseUrls.isOne(value) || DatabaseUrls.meansAnotherEngine("", value))) {
                deadEnds.put(key, value.substring(0, value.indexOf("://")) + "://127.0.0.1:1/" + NOWHERE);
            } else if (keywords.find() && !isOwn(record, keywords.group(2))) {
                deadEnds.put(key, keywords.replaceAll("$1=" + NOWHERE).replaceAll("(?i)\\b(port)=\\d+", "$1=1"));
            } else if (isNameInParts(key, value, variables) && !derived.contains(partOf(key, "PORT"))) {
                deadEnds.put(key, NOWHERE);
                if (!familyNamesAnOwnDatabase(record, key, variables)) {
                    deadEnds.put(partOf(key, "PORT"), "1");
                }
            }
        });
        return deadEnds;
    }

    static boolean isNameInParts(String key, String value, Map<String, String> variables) {
        return NAME_KEY.matcher(key).matches()
                && value.matches("(?i)(?!(true|false|yes|no|\\d+)$)[\\w-]+")
                && Stream.of("HOST", "HOSTNAME", "SERVER", "PORT", "USER", "USERNAME")
                        .anyMatch(part -> variables.containsKey(partOf(key, part)));
    }

    static boolean isOwn(WorktreeRecord record, String value) {
        return record.ownDatabases().stream().anyMatch(own -> own.name().equals(DatabaseUrls.databaseOf(value)))
                || (!record.identity().isMain()
                        && value.contains(record.identity().suffix()));
    }

    /** Then its port is the worktree's server's, and the command needs it. */
    private static boolean familyNamesAnOwnDatabase(WorktreeRecord record, String key, Map<String, String> variables) {
        return Stream.of("NAME", "DATABASE", "DB")
                .anyMatch(part -> isOwn(record, variables.getOrDefault(partOf(key, part), "")));
    }

    /** {@code REPORTS_DB_DATABASE} goes with {@code REPORTS_DB_HOST}, and {@code DB_NAME_2} with {@code DB_HOST_2}. */
    private static String partOf(String nameKey, String part) {
        return NAME_KEY.matcher(nameKey).replaceFirst("$1" + part + "$2");
    }
}

package devenv.provision;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The other names by which apps know their port and database, each with its template.
 *
 * @param present what the env files say
 */
record Aliases(Map<String, String> templates, Map<String, String> present) {
    private static final Pattern PART = Pattern.compile("\\{\\{ *db\\.(name|host|port|user|password) *}}");
    private static final Pattern PLACE = Pattern.compile("\\{\\{ *db\\.(name|host) *}}");

    /**
     * Those that the env files use, and not for something other than PostgreSQL.
     *
     * @param complete whether {@code DB_NAME} brings {@code DB_PORT} and the rest, whose defaults mean another server
     */
    Map<String, String> used(boolean complete) {
        Map<String, String> used = new LinkedHashMap<>();
        templates.forEach((key, template) -> {
            boolean lacking = complete
                    && PART.matcher(template).matches()
                    && familyHas(key, other -> PLACE.matcher(templateOf(other)).matches())
                    && !familyHas(key, other -> template.equals(templateOf(other)));
            if (!template.isEmpty()
                    && (present.containsKey(key) || lacking)
                    && !(template.contains("db.") && isForeign(key))) {
                used.put(key, template);
            }
        });
        return used;
    }

    /** What the names of one database's parts begin with. */
    static String familyOf(String key) {
        return key.startsWith("PG") ? "PG" : key.substring(0, key.lastIndexOf('_') + 1);
    }

    private boolean isForeign(String key) {
        return PART.matcher(templateOf(key)).matches()
                ? familyHas(key, other -> DatabaseUrls.meansAnotherEngine(other, valueOf(other)))
                : DatabaseUrls.isOfAnotherKind(valueOf(key));
    }

    private boolean familyHas(String key, Predicate<String> member) {
        String family = familyOf(key);
        return templates.keySet().stream()
                .anyMatch(other -> other.startsWith(family) && present.containsKey(other) && member.test(other));
    }

    private String templateOf(String key) {
        return templates.getOrDefault(key, "");
    }

    private String valueOf(String key) {
        return present.getOrDefault(key, "");
    }
}

package devenv.provision;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The other names by which apps know their port and database, each with its template. */
record Aliases(Map<String, String> templates) {
    private static final Pattern PART = Pattern.compile("\\{\\{ *db\\.(name|host|port|user|password) *}}");
    private static final Pattern PLACE = Pattern.compile("\\{\\{ *db\\.(name|host) *}}");

    /**
     * Those that the env files use.
     *
     * @param complete whether {@code DB_NAME} brings {@code DB_PORT} and the rest, whose defaults mean another server
     */
    Map<String, String> used(Predicate<String> isPresent, boolean complete) {
        Map<String, String> used = new LinkedHashMap<>();
        templates.forEach((key, template) -> {
            boolean lacking = complete
                    && PART.matcher(template).matches()
                    && familyHas(key, isPresent, PLACE.asMatchPredicate())
                    && !familyHas(key, isPresent, template::equals);
            if (!template.isEmpty() && (isPresent.test(key) || lacking)) {
                used.put(key, template);
            }
        });
        return used;
    }

    private boolean familyHas(String key, Predicate<String> isPresent, Predicate<String> template) {
        String family = key.startsWith("PG") ? "PG" : key.substring(0, key.lastIndexOf('_') + 1);
        return templates.entrySet().stream()
                .anyMatch(other -> other.getKey().startsWith(family)
                        && isPresent.test(other.getKey())
                        && template.test(other.getValue()));
    }
}

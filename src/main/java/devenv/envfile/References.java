package devenv.envfile;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code $NAME}, <code>${NAME}</code> and <code>${NAME:-default}</code> in a value. */
public final class References {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\{(\\w+)(?:(:?)-([^}$]*))?}|\\$(\\w+)");

    private References() {}

    public static String expand(String value, Map<String, String> known) {
        return REFERENCE.matcher(value).replaceAll(reference -> {
            String found = known.get(requireNonNullElse(reference.group(1), reference.group(4)));
            boolean unset = found == null || (found.isEmpty() && ":".equals(reference.group(2)));
            return Matcher.quoteReplacement(requireNonNullElse(unset ? reference.group(3) : found, ""));
        });
    }

    /** Whether every {@code $} starts a reference that has a value. Elsewhere, as in {@code pa$$word} or {@code $(date)}, libraries disagree. */
    public static boolean areClear(String value, Map<String, String> known) {
        return !REFERENCE
                .matcher(value)
                .replaceAll(reference -> reference.group(3) != null
                                || known.containsKey(requireNonNullElse(reference.group(1), reference.group(4)))
                        ? ""
                        : "\\$")
                .contains("$");
    }
}

package devenv.address;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Splits a name into lower-case words, whether it is written {@code DB_HOST}, {@code db.host} or {@code dbHost}. */
public final class Words {
    private static final Set<String> FOR_TESTS = Set.of("test", "tests", "testing", "ci", "e2e");
    private static final Set<String> DEPLOYED = Set.of("prod", "production", "staging", "preprod", "uat");
    private static final Set<String> TO_FILL_IN = Set.of("your", "todo", "xxx", "changeme", "replace", "placeholder");

    private Words() {}

    public static List<String> of(String name) {
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int i = 0; i <= name.length(); i++) {
            boolean separator = i == name.length() || !Character.isLetterOrDigit(name.charAt(i));
            boolean hump = !separator
                    && i > start
                    && Character.isUpperCase(name.charAt(i))
                    && Character.isLowerCase(name.charAt(i - 1));
            if ((separator || hump) && i > start) {
                words.add(name.substring(start, i).toLowerCase(Locale.ROOT));
            }
            start = separator ? i + 1 : hump ? i : start;
        }
        return words;
    }

    /** Whether a value is blank, or what a sample file shows in its place: {@code ****}, {@code <url>}, {@code your-url}. */
    static boolean isPlaceholder(String value) {
        List<String> words = of(value);
        return words.isEmpty()
                || value.matches("<[^>]*>")
                || (value.matches("[\\w -]*") && !Collections.disjoint(words, TO_FILL_IN));
    }

    public static boolean meanTests(List<String> words) {
        return !Collections.disjoint(words, FOR_TESTS);
    }

    /** Whether they name an environment that is neither development nor tests. */
    public static boolean meanDeployment(List<String> words) {
        return !Collections.disjoint(words, DEPLOYED);
    }
}

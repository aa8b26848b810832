package devenv.text;

import java.util.regex.Pattern;

/** Patterns in which {@code *} stands for any text. */
public final class Wildcard {
    private Wildcard() {}

    public static boolean matches(String pattern, String text) {
        return text.matches(Pattern.quote(pattern).replace("*", "\\E.*\\Q"));
    }
}

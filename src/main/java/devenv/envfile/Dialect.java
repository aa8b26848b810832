package devenv.envfile;

import java.util.Optional;
import java.util.stream.Stream;

/** The dotenv libraries agree on plain values, and differ on quoting and escapes. */
public enum Dialect {
    /** What {@code sh} reads when it sources the file. */
    SHELL,
    NODE,
    RUBY,
    PYTHON,
    PHP;

    /** The value as this library must see it written, or nothing when the library cannot read it back. */
    public Optional<String> quote(String value) {
        if (isPlain(value)) {
            return Optional.of(value);
        }
        boolean literal = !value.contains("'") && !value.contains("\r");
        boolean oneLine = !value.contains("\n");
        String single = "'" + value + "'";
        return switch (this) {
            case SHELL -> Optional.of(literal ? single : escaped(value, "\\\"$`"));
            case NODE -> quoteForNode(value);
            case RUBY -> Optional.of(literal && !value.contains("\\") ? single : escaped(value, "\\\"$"));
            case PHP ->
                Optional.of(
                        literal && oneLine ? single : escaped(value, "\\\"$").replace("\n", "\\n"));
            // python-dotenv expands ${…} in any quotes; an empty default for an unnamed variable splits it.
            case PYTHON ->
                Optional.of(escaped(value.replace("${", "${:-$}{"), "\\\"").replace("\n", "\\n"));
        };
    }

    /** The meaning of what stands between double quotes. */
    String unescape(String quoted) {
        StringBuilder value = new StringBuilder();
        int i = 0;
        while (i < quoted.length()) {
            char c = quoted.charAt(i++);
            char next = i < quoted.length() ? quoted.charAt(i) : ' ';
            if (c == '\\' && next == 'n' && this != SHELL) {
                value.append('\n');
                i++;
            } else if (c == '\\' && this != NODE && "\\\"$`".indexOf(next) >= 0) {
                value.append(next);
                i++;
            } else {
                value.append(c);
            }
        }
        return value.toString();
    }

    /** Node's dotenv has no escapes, only a choice of three quotes. */
    private static Optional<String> quoteForNode(String value) {
        return Stream.of("'", "`", "\"")
                .filter(quote -> !value.contains(quote) && !value.contains("\r"))
                .filter(quote -> !quote.equals("\"") || !(value.contains("\\n") || value.contains("\\r")))
                .findFirst()
                .map(quote -> quote + value + quote);
    }

    private static boolean isPlain(String value) {
        return value.chars().allMatch(c -> c < 128 && (Character.isLetterOrDigit(c) || "_-./:@,+%=?".indexOf(c) >= 0));
    }

    private static String escaped(String value, String special) {
        StringBuilder text = new StringBuilder("\"");
        for (int i = 0; i < value.length(); i++) {
            text.append(special.indexOf(value.charAt(i)) >= 0 ? "\\" : "").append(value.charAt(i));
        }
        return text.append('"').toString();
    }
}

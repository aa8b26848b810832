package devenv.database.dump;

import java.util.Arrays;
import java.util.List;

/**
 * One statement of a file, or a line for the engine's own client, such as {@code \connect shop}.
 *
 * @param words its first bare words outside parentheses, in upper case; a client's line has only its command
 */
public record SqlStatement(String text, int line, List<String> words) {
    /** Whether its words start with any of these phrases. */
    public boolean is(String... phrases) {
        String start = String.join(" ", words) + " ";
        return Arrays.stream(phrases).anyMatch(phrase -> start.startsWith(phrase + " "));
    }

    /** Whether any of these phrases is among its words. */
    public boolean has(String... phrases) {
        String all = " " + String.join(" ", words) + " ";
        return Arrays.stream(phrases).anyMatch(phrase -> all.contains(" " + phrase + " "));
    }

    public boolean isForTheClient() {
        return text.startsWith("\\") || text.startsWith(".");
    }

    /** Whether rows follow it in the file. */
    public boolean takesRows() {
        return is("COPY") && has("FROM STDIN");
    }
}

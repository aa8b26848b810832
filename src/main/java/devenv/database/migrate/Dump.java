package devenv.database.migrate;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts SQL as {@code pg_dump} writes it into what the server takes: statements, and each COPY with its rows. */
final class Dump {
    /** @param rows those of a COPY */
    record Part(String sql, @Nullable String rows) {}

    private static final int BY_LINE = Pattern.MULTILINE | Pattern.UNIX_LINES;
    private static final Pattern COPY = Pattern.compile("(?i)^COPY [^;]* FROM stdin\\b.*;[ \\t]*\\n", BY_LINE);
    private static final Pattern END_OF_ROWS = Pattern.compile("^\\\\\\.[ \\t]*$", BY_LINE);
    private static final Pattern FOR_PSQL = Pattern.compile("^\\\\(?:un)?restrict \\w+[ \\t]*$", BY_LINE);

    private Dump() {}

    static List<Part> split(String text) {
        List<Part> parts = new ArrayList<>();
        Matcher copy = COPY.matcher(text);
        Matcher end = END_OF_ROWS.matcher(text);
        int at = 0;
        while (copy.find(at)) {
            parts.add(statements(text.substring(at, copy.start())));
            boolean ends = end.find(copy.end());
            parts.add(new Part(copy.group(), text.substring(copy.end(), ends ? end.start() : text.length())));
            at = ends ? end.end() : text.length();
        }
        parts.add(statements(text.substring(at)));
        return parts;
    }

    private static Part statements(String sql) {
        return new Part(FOR_PSQL.matcher(sql).replaceAll(""), null);
    }
}

package devenv.terminal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Breaks lines between words. A word that is too long, such as a path, is left whole so that it can be copied. */
public final class Wrapping {
    /** A bullet, or a heading and the gap after it. */
    private static final Pattern LEAD =
            Pattern.compile(" *+- | ++fix: |(?: ++\\S{1,12}|\\S{1,7}) {2,}+| {2}\\S{10} | *+");

    private static final String COLUMN_GAP = "   ";

    private Wrapping() {}

    /** What is carried over is indented to where the line's own text starts. */
    public static String of(String text, int width) {
        return text.lines().map(line -> line(line, width)).collect(Collectors.joining("\n"));
    }

    private static String line(String line, int width) {
        if (Cells.of(line) <= width) {
            return line;
        }
        Matcher lead = LEAD.matcher(line);
        int start = lead.lookingAt() ? lead.end() : 0;
        return hanging(
                line.substring(0, start), line.substring(start), start == 0 ? 2 : Math.min(start, width / 3), width);
    }

    public static String hanging(String lead, String text, int indent, int width) {
        StringBuilder wrapped = new StringBuilder(lead);
        int used = Cells.of(lead);
        boolean empty = true;
        for (int at = 0; at < text.length(); ) {
            int start = at;
            while (start < text.length() && text.charAt(start) == ' ') {
                start++;
            }
            int end = endOfPiece(text, start, text.startsWith(COLUMN_GAP, at), width - indent);
            String piece = text.substring(start, end);
            if (!empty && !piece.isEmpty() && used + start - at + Cells.of(piece) > width) {
                wrapped.append('\n').append(" ".repeat(indent)).append(piece);
                used = indent + Cells.of(piece);
            } else if (!piece.isEmpty()) {
                wrapped.append(text, at, end);
                used += start - at + Cells.of(piece);
            }
            empty = false;
            at = end;
        }
        return wrapped.toString();
    }

    /** A word; or, if it fits on a line, a whole `command`, {{ variable }} or last column. */
    private static int endOfPiece(String text, int start, boolean startsColumn, int room) {
        if (startsColumn && text.length() - start <= room && Cells.of(text.substring(start)) <= room) {
            return text.indexOf(COLUMN_GAP, start) < 0 ? text.length() : text.indexOf(COLUMN_GAP, start);
        }
        String end = text.startsWith("`", start) ? "`" : text.startsWith("{{", start) ? "}}" : "";
        int closing = end.isEmpty() ? -1 : text.indexOf(end, start + 1);
        int whole = closing < 0 ? -1 : endOfWord(text, closing);
        return whole > 0 && Cells.of(text.substring(start, whole)) <= room ? whole : endOfWord(text, start);
    }

    private static int endOfWord(String text, int from) {
        int space = text.indexOf(' ', from);
        return space < 0 ? text.length() : space;
    }
}

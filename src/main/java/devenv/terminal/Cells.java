package devenv.terminal;

import org.jline.utils.WCWidth;

/** Text measured as a terminal shows it, where some characters take two cells and some none. */
public final class Cells {
    private static final int FIRST_COMBINING = 0x300;

    private Cells() {}

    public static int of(String text) {
        int cells = 0;
        for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
            cells += of(text.codePointAt(i));
        }
        return cells;
    }

    public static String padded(String text, int width) {
        return text + " ".repeat(Math.max(0, width - of(text)));
    }

    /** At most this wide; a {@code ~} shows that something is missing. */
    public static String cut(String text, int width) {
        if (of(text) <= width) {
            return text;
        }
        int end = 0;
        for (int cells = 1; cells + of(text.codePointAt(end)) <= width; end = text.offsetByCodePoints(end, 1)) {
            cells += of(text.codePointAt(end));
        }
        return text.substring(0, end) + "~";
    }

    private static int of(int codePoint) {
        return codePoint < FIRST_COMBINING ? 1 : Math.max(0, WCWidth.wcwidth(codePoint));
    }
}

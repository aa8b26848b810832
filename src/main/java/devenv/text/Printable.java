package devenv.text;

import java.util.HexFormat;
import java.util.Locale;

/** Text made fit for a terminal or a log. */
public final class Printable {
    private Printable() {}

    /** Replaces control characters, which could move the cursor or reorder what is shown. */
    public static String of(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            safe.append(isUnsafe(c) ? '?' : c);
        }
        return safe.toString();
    }

    /** JSON may hold such characters bare, and is often printed. */
    static String escapedForJson(String json) {
        StringBuilder safe = new StringBuilder(json.length());
        for (int i = 0; i < json.length(); i++) {
            char c = json.charAt(i);
            if (isUnsafe(c)) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }

    public static String withoutPasswords(String text) {
        if (!text.contains("://") && !text.contains("password=")) {
            return text;
        }
        return text.replaceAll("(://[^:/@\\s]*):\\S*@", "$1@").replaceAll("(password=)[^&\\s]*", "$1***");
    }

    public static String withoutStyles(String line) {
        return line.replaceAll("\\e\\[[0-9;?]*+[A-Za-z]", "");
    }

    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public static String size(long bytes) {
        if (bytes >= 1L << 30) {
            return String.format(Locale.ROOT, "%.1f GB", bytes / (double) (1L << 30));
        }
        return bytes >= 1 << 20 ? (bytes >> 20) + " MB" : (bytes >> 10) + " kB";
    }

    private static boolean isUnsafe(char c) {
        return (c >= 0x202A && c <= 0x202E)
                || (c >= 0x2066 && c <= 0x2069)
                || (Character.isISOControl(c) && c != '\n' && c != '\t');
    }
}

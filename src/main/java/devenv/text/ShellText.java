package devenv.text;

import devenv.platform.OperatingSystem;

/** Quoting that keeps text as text in each shell. */
public final class ShellText {
    private ShellText() {}

    public static String posix(String text) {
        boolean plain = !text.isEmpty();
        for (int i = 0; plain && i < text.length(); i++) {
            char c = text.charAt(i);
            plain = c < 128 && (Character.isLetterOrDigit(c) || "_-./:@,+".indexOf(c) >= 0);
        }
        return plain ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** A path for a person to paste. Double quotes are the ones that both cmd and PowerShell know, and no path there has one. */
    public static String path(String path, OperatingSystem system) {
        if (system.isPosix()) {
            return posix(path);
        }
        return path.matches("[\\w.:\\\\/-]+") ? path : path.matches(".*[$`].*") ? powershell(path) : '"' + path + '"';
    }

    public static String fish(String text) {
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'";
    }

    /** PowerShell also ends a string at a typographic quote. */
    public static String powershell(String text) {
        return "'" + text.replaceAll("['\u2018\u2019\u201A\u201B]", "$0$0") + "'";
    }
}

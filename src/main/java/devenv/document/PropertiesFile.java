package devenv.document;

import devenv.text.Leaves;
import java.io.IOException;
import java.io.StringReader;
import java.util.Properties;
import java.util.function.Supplier;

/** Reads Java's properties, and INI files, whose {@code [section]} goes before each name. */
final class PropertiesFile {
    private PropertiesFile() {}

    static void read(String text, String file, Supplier<Leaves> nextDocument) {
        Leaves leaves = nextDocument.get();
        String section = "";
        String[] lines = text.split("\n");
        int next = 0;
        while (next < lines.length) {
            int line = next + 1;
            StringBuilder entry = new StringBuilder(lines[next++]);
            String start = entry.toString().strip();
            if (start.equals("#---")) {
                leaves = nextDocument.get();
            } else if (start.startsWith("[") && start.endsWith("]")) {
                section = start.substring(1, start.length() - 1);
            } else if (!start.isEmpty() && "#!;".indexOf(start.charAt(0)) < 0) {
                while (next < lines.length && lines[next - 1].endsWith("\\") && !lines[next - 1].endsWith("\\\\")) {
                    entry.append('\n').append(lines[next++]);
                }
                Properties one = load(entry.toString(), file, line);
                for (String name : one.stringPropertyNames()) {
                    leaves.add(
                            Leaves.below(section, name), one.getProperty(name).stripTrailing(), line);
                }
            }
        }
    }

    private static Properties load(String entry, String file, int line) {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(entry));
        } catch (IOException | IllegalArgumentException cause) {
            throw Document.malformed(file, line, String.valueOf(cause.getMessage()));
        }
        return properties;
    }
}

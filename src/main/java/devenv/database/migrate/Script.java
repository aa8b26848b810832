package devenv.database.migrate;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.platform.Disk;
import devenv.text.TextFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.zip.CRC32;

/**
 * A file of SQL, decoded.
 *
 * @param path from the app's directory
 */
record Script(String path, String text, int guessedLine) {
    private static final int LIMIT = 64 << 20;

    /** Compiled only when a template is missing. */
    private static final class Patterns {
        static final Pattern COMMENT = Pattern.compile("--[^\\n]*");
        static final Pattern SESSION_STATE = Pattern.compile(
                "(?i)(?:\\A|;|\\*/|\\bBEGIN)\\s*+SET\\s++(?!LOCAL\\b|CONSTRAINTS\\b|TRANSACTION\\b)|\\bset_config\\s*\\("
                        + "|\\bALTER\\s+(?:DATABASE|ROLE|USER)\\b|\\bCREATE\\s+(?:\\w+\\s+)?TEMP(?:ORARY)?\\b|\\bpg_temp\\b");
        static final Pattern OWN_NAME = Pattern.compile("(?i)current_database\\s*\\(|current_catalog|flyway:database");
        static final Pattern ABOUT_DATABASE = Pattern.compile("(?i)\\b(?:ALTER|ON|IN)\\s+DATABASE\\b");
    }

    /** @param encoding the one that the project declares, or the empty text */
    static Script read(Path root, Path file, String encoding) {
        String path = Disk.relative(root, file);
        byte[] bytes = TextFile.bytes(file, LIMIT).orElse(new byte[0]);
        TextFile decoded = TextFile.decode(bytes, path);
        if (decoded.guessedLine() > 0
                && !encoding.isEmpty()
                && !encoding.equalsIgnoreCase("UTF-8")
                && Charset.isSupported(encoding)) {
            return new Script(path, TextFile.normalised(new String(bytes, Charset.forName(encoding))), 0);
        }
        return new Script(path, decoded.text(), decoded.guessedLine());
    }

    String fileName() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** As Flyway computes it. */
    int checksum() {
        CRC32 crc = new CRC32();
        text.lines().forEach(line -> crc.update(line.getBytes(UTF_8)));
        return (int) crc.getValue();
    }

    /** Whether a later migration could tell that it runs in a new session. */
    boolean affectsItsSession() {
        return Patterns.SESSION_STATE.matcher(withoutComments()).find();
    }

    /** Whether the database's name may end up in a row or definition, where a clone would keep the template's. */
    boolean storesDatabaseName() {
        return Patterns.OWN_NAME.matcher(text).find()
                && Arrays.stream(withoutComments().split(";"))
                        .anyMatch(statement -> Patterns.OWN_NAME
                                        .matcher(statement)
                                        .find()
                                && !Patterns.ABOUT_DATABASE.matcher(statement).find());
    }

    private String withoutComments() {
        return Patterns.COMMENT.matcher(text).replaceAll("");
    }
}

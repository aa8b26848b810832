package devenv.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Reporter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/**
 * A file as a person saved it, decoded to plain text with LF line ends.
 *
 * @param guessedLine the first line that is not UTF-8, when Windows-1252 had to be assumed; else 0
 */
public record TextFile(String text, int guessedLine) {
    /** The most that a config, env or template file may hold. */
    public static final int LIMIT = 1 << 20;

    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    public static Optional<String> read(Path file, Reporter reporter) {
        return bytes(file, LIMIT).map(bytes -> {
            TextFile decoded = decode(bytes, file.toString());
            if (decoded.guessedLine() > 0) {
                reporter.warn(decoded.guessWarning(file.toString()) + "; save it as UTF-8 if that is wrong");
            }
            return decoded.text();
        });
    }

    /** For a file that a wildcard met, which may be a directory, a bundle or an image. */
    public static Optional<String> readIfText(Path file) {
        if (!Files.isRegularFile(file) || file.toFile().length() > LIMIT) {
            return Optional.empty();
        }
        try {
            return Disk.bytes(file).map(bytes -> decode(bytes, file.toString()).text());
        } catch (Failure binaryOrUnreadable) {
            return Optional.empty();
        }
    }

    public static Optional<byte[]> bytes(Path file, int limit) {
        if (Files.isRegularFile(file) && file.toFile().length() > limit) {
            throw new Failure(
                    ErrorCode.LIMIT_EXCEEDED,
                    file + " is larger than the limit of " + (limit >> 20) + " MB",
                    "check that it is the right file, or split it");
        }
        return Disk.bytes(file);
    }

    public static TextFile decode(byte[] bytes, String name) {
        TextFile decoded = decodeKeepingLineEnds(bytes, name);
        return new TextFile(normalised(decoded.text()), decoded.guessedLine());
    }

    /** For SQL, where a line end inside a string is data. */
    public static TextFile decodeKeepingLineEnds(byte[] bytes, String name) {
        Optional<Charset> wide = wideCharset(bytes);
        String text = new String(bytes, wide.orElse(UTF_8));
        int guessedLine = 0;
        if (wide.isEmpty() && text.indexOf('\uFFFD') >= 0 && !Arrays.equals(text.getBytes(UTF_8), bytes)) {
            guessedLine = lineAt(text, text.indexOf('\uFFFD'));
            text = withStrayBytes(bytes);
        }
        if (text.indexOf('\0') >= 0) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    name + ":" + lineAt(text, text.indexOf('\0')) + ": holds a NUL byte, so it is not plain text",
                    "save the whole file as UTF-8; PowerShell's `>>` appends UTF-16 to it");
        }
        return new TextFile(text.startsWith("\uFEFF") ? text.substring(1) : text, guessedLine);
    }

    public static String normalised(String text) {
        return (text.startsWith("\uFEFF") ? text.substring(1) : text)
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    public static int lineAt(String text, int offset) {
        return 1
                + (int) text.substring(0, offset).chars().filter(c -> c == '\n').count();
    }

    /** A file that was packed into the build. */
    public static Optional<String> resource(String name) {
        try (InputStream stream = TextFile.class.getResourceAsStream("/devenv/" + name)) {
            return stream == null
                    ? Optional.empty()
                    : Optional.of(normalised(new String(stream.readAllBytes(), UTF_8)));
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    public String guessWarning(String name) {
        return name + ":" + guessedLine + ": not UTF-8, so it was read as Windows-1252";
    }

    /** Keeps what is valid UTF-8, and reads each other byte as Windows-1252: an editor may have added one line to the file. */
    private static String withStrayBytes(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        CharsetDecoder decoder = UTF_8.newDecoder();
        while (decoder.decode(in, out, true).isError()) {
            out.put(new String(new byte[] {in.get()}, WINDOWS_1252));
        }
        return out.flip().toString();
    }

    /** UTF-16 and UTF-32 show in their mark, or else in the zero bytes beside a first ASCII character. */
    private static Optional<Charset> wideCharset(byte[] bytes) {
        if (bytes.length < 2) {
            return Optional.empty();
        }
        int first = (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
        boolean fourWide = bytes.length >= 4 && (first == 0 || (bytes[2] == 0 && bytes[3] == 0));
        if (first == 0xFFFE || (bytes[0] != 0 && bytes[1] == 0)) {
            return Optional.of(fourWide ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE);
        }
        if (first == 0xFEFF || bytes[0] == 0) {
            return Optional.of(fourWide ? Charset.forName("UTF-32BE") : StandardCharsets.UTF_16BE);
        }
        return Optional.empty();
    }
}

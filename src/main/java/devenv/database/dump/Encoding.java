package devenv.database.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.nio.charset.Charset;
import java.util.Arrays;

/** How a file's bytes become text. Where it declares nothing, that is UTF-8, and Windows-1252 for what is not valid as that. */
final class Encoding {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    /** By the engine's own name for it; empty for UTF-8. */
    private String declared = "";

    void declare(String name) {
        declared = name.matches("(?i)utf-?8(mb[34])?|unicode|sql_ascii|binary|default") ? "" : name;
    }

    /** Whether these bytes can go to the server as they are. */
    boolean isUtf8(byte[] bytes) {
        int first = 0;
        while (first < bytes.length && bytes[first] >= 0) {
            first++;
        }
        return first == bytes.length
                || (declared.isEmpty() && Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes));
    }

    String decode(byte[] bytes) {
        return new String(bytes, isUtf8(bytes) ? UTF_8 : declared.isEmpty() ? WINDOWS : charset());
    }

    /** MySQL's mark for a string in this encoding. Its latin1 is Windows-1252, and a binary column takes the bytes as they are. */
    String introducer() {
        return "_" + (declared.isEmpty() ? "latin1" : declared);
    }

    private Charset charset() {
        String name = declared.replaceFirst("(?i)^WIN", "windows-");
        if (!Charset.isSupported(name)) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    "its encoding, " + declared + ", is not one that devenv reads",
                    "make the dump again in UTF-8");
        }
        return Charset.forName(name);
    }
}

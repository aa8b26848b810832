package devenv.database.dump;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** A stream that can be looked into a little ahead, and that counts its lines. */
final class ByteSource {
    static final int END = -1;

    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private int at;
    private int filled;
    private int line = 1;

    ByteSource(InputStream in) {
        this.in = in;
    }

    int line() {
        return line;
    }

    int peek(int ahead) {
        return at + ahead < filled || fill(ahead) ? buffer[at + ahead] & 0xff : END;
    }

    int take() {
        int next = peek(0);
        at += next == END ? 0 : 1;
        line += next == '\n' ? 1 : 0;
        return next;
    }

    boolean isAt(String ascii) {
        for (int i = 0; i < ascii.length(); i++) {
            if (peek(i) != ascii.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    void take(int count, ByteArrayOutputStream into) {
        for (int i = 0; i < count; i++) {
            into.write(take());
        }
    }

    /** Takes the rest of the line, with its end. */
    void takeLine(ByteArrayOutputStream into) {
        while (peek(0) != END) {
            int start = at;
            while (at < filled && buffer[at] != '\n') {
                at++;
            }
            into.write(buffer, start, at - start);
            if (at < filled) {
                into.write(take());
                return;
            }
        }
    }

    private boolean fill(int ahead) {
        System.arraycopy(buffer, at, buffer, 0, filled - at);
        filled -= at;
        at = 0;
        try {
            for (int count = 0; filled <= ahead && count >= 0; filled += Math.max(count, 0)) {
                count = in.read(buffer, filled, buffer.length - filled);
            }
        } catch (IOException cause) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    "it cannot be read beyond line " + line + ": " + cause.getMessage(),
                    "the file is damaged or cut short; make or fetch it again",
                    cause);
        }
        return ahead < filled;
    }
}

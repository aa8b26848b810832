package devenv.error;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expected way to fail: what happened, and what to do next. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int LISTED_LINES = 15;

    private final ErrorCode code;
    private final String hint;

    public Failure(ErrorCode code, String message, String hint) {
        this(code, message, hint, null);
    }

    public Failure(ErrorCode code, String message, String hint, @Nullable Throwable cause) {
        super(message, cause);
        this.code = code;
        this.hint = hint;
    }

    /** A headline with its evidence indented below it. */
    public static String listing(String headline, List<String> lines) {
        StringBuilder text = new StringBuilder(headline);
        lines.stream().limit(LISTED_LINES).forEach(line -> text.append("\n  ").append(line));
        if (lines.size() > LISTED_LINES) {
            text.append("\n  and ").append(lines.size() - LISTED_LINES).append(" more");
        }
        return text.toString();
    }

    public static Failure interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new Failure(ErrorCode.INTERNAL, "interrupted", "run the command again", cause);
    }

    public ErrorCode code() {
        return code;
    }

    public String message() {
        return requireNonNullElse(getMessage(), "");
    }

    public String headline() {
        return message().lines().findFirst().orElse("");
    }

    public String hint() {
        return hint;
    }
}

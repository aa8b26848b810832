package devenv.config;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.regex.Pattern;

/** Applies a profile's regular expression in a time that is linear in the text, or fails naming the file. */
public final class Expressions {
    private static final int STEPS_PER_CHARACTER = 400;
    private static final int SPARE_STEPS = 1_000_000;

    private Expressions() {}

    public static Pattern compile(String expression) {
        try {
            return Pattern.compile(expression, Pattern.MULTILINE);
        } catch (IllegalArgumentException cause) {
            throw new Failure(
                    ErrorCode.BAD_CONFIG,
                    "`" + expression + "` in [[when]] is not a regular expression",
                    "correct it",
                    cause);
        }
    }

    public static boolean finds(Pattern pattern, String text, String file) {
        try {
            return pattern.matcher(new Metered(text)).find();
        } catch (StackOverflowError | IllegalStateException runaway) {
            throw new Failure(
                    ErrorCode.LIMIT_EXCEEDED,
                    file + " is too much for `" + pattern + "` in [[when]]",
                    "simplify the expression; a repeated group, or a leading .*, is the usual cause");
        }
    }

    /** Counts the matcher's looks at the text. */
    private static final class Metered implements CharSequence {
        private final String text;
        private long steps;

        Metered(String text) {
            this.text = text;
            this.steps = SPARE_STEPS + (long) STEPS_PER_CHARACTER * text.length();
        }

        @Override
        public char charAt(int index) {
            if (--steps < 0) {
                throw new IllegalStateException("out of steps");
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}

package devenv.lifecycle;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code up} was asked for.
 *
 * @param words an issue, a type and a slug, or the name of a worktree
 */
public record Request(
        List<String> words, @Nullable String branch, @Nullable Integer pullRequest, @Nullable String detach, @Nullable String base, Options options) {

    /** How to provision it. */
    public record Options(@Nullable String dataFrom, Setup setup, boolean trust) {
        public static final Options NO_COMMANDS = new Options(null, Setup.NEVER, false);
    }

    /** When the project's commands run. */
    public enum Setup {
        NEVER,
        WHEN_DUE,
        ALWAYS
    }

    public static Request of(List<String> words, Options options) {
        return new Request(words, null, null, null, null, options);
    }
}

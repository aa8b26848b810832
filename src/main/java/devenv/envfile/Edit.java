package devenv.envfile;

import static java.util.Objects.requireNonNull;

/**
 * A value that devenv put in an env file, kept so that it can be taken back.
 *
 * @param before the assignment as it was written; empty if the key was not there
 */
public record Edit(String before, String after) {
    public Edit {
        requireNonNull(before);
        requireNonNull(after);
    }
}

package devenv.state;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.stream.Stream;

/**
 * An operation that has begun. It is deleted at the end, so one that outlives its lock was interrupted.
 *
 * @param trashKey the entry that is being filled or emptied, if any
 */
public record Intent(String id, Operation operation, String trashKey) {
    /** What was being done. */
    public enum Operation {
        CHECK_OUT,
        PROVISION,
        REMOVE,
        RESTORE,
        PURGE
    }

    public Intent {
        Stream.of(id, operation, trashKey).forEach(Objects::requireNonNull);
    }
}

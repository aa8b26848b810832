package devenv.state;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Something that a worktree's processes were seen to share.
 *
 * @param activity what was running: the app or its tests
 * @param scope a hash of the command or arguments, where only part of that ran; else empty
 * @param names what {@code isolation.share} could call it
 * @param files a hash of what would have to change for it to be mended; empty if any run of the same would show it again
 * @param at when it was last seen, in milliseconds since 1970
 */
public record Sighting(
        String activity,
        String scope,
        String kind,
        String message,
        String source,
        String fix,
        List<String> names,
        String files,
        long at) {
    /** All that is remembered of one worktree. */
    public record All(List<Sighting> seen) {
        public All {
            requireNonNull(seen);
        }
    }

    public Sighting {
        Stream.of(activity, scope, kind, message, source, fix, names, files).forEach(Objects::requireNonNull);
    }
}

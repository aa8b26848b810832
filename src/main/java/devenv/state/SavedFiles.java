package devenv.state;

import devenv.text.Digest;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What devenv keeps of one worktree's SQLite databases.
 *
 * @param unseeded the apps whose database is new, and whose seed has yet to run
 */
public record SavedFiles(List<Copy> copies, List<String> unseeded) {
    public static final SavedFiles NONE = new SavedFiles(List.of(), List.of());

    /**
     * One file of a snapshot, by its path from the worktree's root.
     *
     * @param migrations a hash of those that the worktree had had by then
     */
    public record Copy(String snapshot, String path, String migrations) {
        public Copy {
            Stream.of(snapshot, path, migrations).forEach(Objects::requireNonNull);
        }

        public String fileName() {
            return Digest.of(snapshot, path) + ".sqlite";
        }
    }

    public SavedFiles {
        Stream.of(copies, unseeded).forEach(Objects::requireNonNull);
    }

    /** The snapshots, oldest first. */
    public List<String> names() {
        return copies.stream().map(Copy::snapshot).distinct().toList();
    }

    public SavedFiles with(Copy copy) {
        return new SavedFiles(
                Stream.concat(copies.stream(), Stream.of(copy)).distinct().toList(), unseeded);
    }

    public SavedFiles without(String snapshot) {
        return new SavedFiles(
                copies.stream().filter(copy -> !copy.snapshot.equals(snapshot)).toList(), unseeded);
    }

    public SavedFiles awaitingSeed(String app, boolean awaits) {
        return new SavedFiles(
                copies,
                Stream.concat(
                                unseeded.stream().filter(other -> !other.equals(app)),
                                Stream.of(app).filter(any -> awaits))
                        .toList());
    }
}

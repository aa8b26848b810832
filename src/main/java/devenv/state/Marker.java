package devenv.state;

import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The note in a worktree's git directory that ties it to its record. It is plain lines, since the merge hook reads it too.
 *
 * @param bases the branches on which a merge could make it removable
 */
public record Marker(String token, String id, String start, List<String> bases) {
    private static final String FILE = "devenv-id";

    public static Optional<Marker> in(Path adminDirectory) {
        return Disk.read(adminDirectory.resolve(FILE))
                .map(text -> text.lines().toList())
                .filter(lines -> lines.size() >= 4 && !lines.get(1).contains("/"))
                .map(lines -> new Marker(
                        lines.get(0),
                        lines.get(1),
                        lines.get(2),
                        List.of(lines.get(3).split(" "))));
    }

    public static void remove(Path adminDirectory) {
        Disk.delete(adminDirectory.resolve(FILE));
    }

    public void put(Path adminDirectory) {
        if (!in(adminDirectory).equals(Optional.of(this))) {
            Disk.write(
                    adminDirectory.resolve(FILE),
                    String.join("\n", token, id, start, String.join(" ", bases)) + "\n",
                    Disk.PRIVATE);
        }
    }
}

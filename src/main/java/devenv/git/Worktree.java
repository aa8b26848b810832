package devenv.git;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A worktree as git knows it.
 *
 * @param admin its own git directory; for the original checkout, the common one
 * @param lock the reason given to {@code git worktree lock}, if it is locked
 */
public record Worktree(
        Path path,
        Path admin,
        String head,
        @Nullable String branch,
        @Nullable String lock) {
    private static final List<Map.Entry<String, String>> OPERATIONS = List.of(
            Map.entry("rebase-merge", "rebase"),
            Map.entry("rebase-apply", "rebase"),
            Map.entry("MERGE_HEAD", "merge"),
            Map.entry("CHERRY_PICK_HEAD", "cherry-pick"),
            Map.entry("REVERT_HEAD", "revert"),
            Map.entry("sequencer", "cherry-pick"),
            Map.entry("BISECT_LOG", "bisect"));

    /** The git directory that a checkout's {@code .git} is, or points to. */
    public static Optional<Path> adminOf(Path checkout) {
        Path dotGit = checkout.resolve(".git");
        if (Files.isDirectory(dotGit)) {
            return Optional.of(Disk.real(dotGit));
        }
        return Disk.read(dotGit)
                .filter(text -> text.startsWith("gitdir: "))
                .map(text -> Disk.real(
                        checkout.resolve(text.substring("gitdir: ".length()).stripTrailing())
                                .normalize()));
    }

    /** Makes a checkout and a git directory point at each other. */
    public static void link(Path checkout, Path admin) {
        Disk.write(admin.resolve("gitdir"), checkout.resolve(".git") + "\n", Disk.READABLE);
        Disk.write(checkout.resolve(".git"), "gitdir: " + admin + "\n", Disk.READABLE);
    }

    /** The checkout that a linked worktree's git directory points to. */
    public static Optional<Path> checkoutOf(Path admin) {
        return Disk.read(admin.resolve("gitdir"))
                .map(text -> Disk.parent(admin.resolve(text.stripTrailing()).normalize()));
    }

    public boolean isMissing() {
        return !Disk.exists(path.resolve(".git"));
    }

    /** The git command that has stopped half way here, if any. */
    public Optional<String> operation() {
        return OPERATIONS.stream()
                .filter(entry -> Disk.exists(admin.resolve(entry.getKey())))
                .map(Map.Entry::getValue)
                .findFirst();
    }
}

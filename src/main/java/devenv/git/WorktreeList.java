package devenv.git;

import devenv.platform.Disk;
import devenv.platform.Task;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads {@code git worktree list}, leaving out bare entries and what belongs to another repository. */
final class WorktreeList {
    static final String SEPARATE_CHECKOUT = "devenv/main-checkout";

    private final Git git;
    private final Path commonDirectory;

    WorktreeList(Git git, Path commonDirectory) {
        this.git = git;
        this.commonDirectory = commonDirectory;
    }

    List<Worktree> read(@Nullable Path current) {
        Map<Path, Path> admins = new HashMap<>();
        String listing = listing();
        for (Path admin : Disk.list(commonDirectory.resolve("worktrees"))) {
            Worktree.checkoutOf(admin).ifPresent(checkout -> admins.put(Disk.real(checkout), admin));
        }
        List<Worktree> worktrees = new ArrayList<>();
        String[] entries = listing.split("\0\0");
        for (int i = 0; i < entries.length; i++) {
            Map<String, String> fields = new HashMap<>();
            for (String field : entries[i].split("\0")) {
                String[] parts = field.split(" ", 2);
                fields.put(parts[0], parts.length > 1 ? parts[1] : "");
            }
            Path path = Disk.real(Path.of(fields.getOrDefault("worktree", "")));
            if (i == 0 && path.equals(commonDirectory)) {
                path = separateCheckout(current).orElse(path);
            }
            Path admin = i == 0 ? commonDirectory : admins.get(path);
            if (admin != null && !fields.containsKey("bare") && !belongsElsewhere(path, admin)) {
                String branch = fields.get("branch");
                worktrees.add(new Worktree(
                        path,
                        admin,
                        fields.getOrDefault("HEAD", ""),
                        branch == null ? null : Refs.shortName(branch),
                        fields.get("locked")));
            }
        }
        return worktrees;
    }

    /** Git fails if it meets a worktree that another process is half way through adding or removing. */
    private String listing() {
        for (int attempt = 0; attempt < 10; attempt++) {
            Optional<String> listing = git.ask("worktree", "list", "--porcelain", "-z");
            if (listing.isPresent()) {
                return listing.get();
            }
            Task.pause(Duration.ofMillis(30));
        }
        return git.run("worktree", "list", "--porcelain", "-z");
    }

    /** For a submodule, or after {@code --separate-git-dir}, git lists the git directory in the checkout's place. */
    private Optional<Path> separateCheckout(@Nullable Path current) {
        return Optional.ofNullable(current)
                .filter(path ->
                        Worktree.adminOf(path).filter(commonDirectory::equals).isPresent())
                .or(() -> git.ask("config", "core.worktree")
                        .map(path -> Disk.real(commonDirectory.resolve(path).normalize())))
                .or(() -> Disk.read(commonDirectory.resolve(SEPARATE_CHECKOUT))
                        .map(path -> Path.of(path.stripTrailing())));
    }

    /** A copied repository still lists the original's worktrees. */
    private static boolean belongsElsewhere(Path path, Path admin) {
        return Worktree.adminOf(path)
                .filter(actual -> !actual.equals(admin) && Files.exists(actual))
                .isPresent();
    }
}

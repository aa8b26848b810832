package devenv.git;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** git-crypt looks for its keys in each worktree's own git directory, where a new worktree has none. */
public final class CryptKeys {
    private static final String NAME = "git-crypt";

    private CryptKeys() {}

    /** Links a worktree to the keys of the first of these git directories that is unlocked. No key is copied. */
    public static void share(List<Path> unlocked, Path admin) {
        Path link = admin.resolve(NAME);
        unlocked.stream()
                .map(directory -> directory.resolve(NAME))
                .filter(keys -> Files.isDirectory(keys) && !Disk.exists(link))
                .findFirst()
                .ifPresent(keys ->
                        Disk.attempt("link", link, () -> Files.createSymbolicLink(link, admin.relativize(keys))));
    }
}

package devenv.git;

import devenv.naming.Identity;
import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a repository keeps its worktrees.
 *
 * @param home the directory that new worktrees go into
 * @param siblings whether that directory is shared with other projects, so that names need the project in them
 */
public record Layout(String project, Path home, boolean siblings) {
    static Layout detect(Path commonDirectory, @Nullable Path original, String defaultBranch) {
        if (original == null) {
            boolean hidden = Disk.name(commonDirectory).startsWith(".");
            return inside(hidden ? Disk.parent(commonDirectory) : commonDirectory);
        }
        String name = Disk.name(original);
        if (Stream.of(defaultBranch, "main", "master", "trunk", ".git-main-working-tree")
                .anyMatch(name::equals)) {
            return inside(Disk.parent(original));
        }
        return new Layout(name, Disk.parent(original), true);
    }

    private static Layout inside(Path container) {
        return new Layout(Disk.name(container).replaceFirst("\\.git$", ""), container, false);
    }

    public Path pathOf(Identity identity, String projectName) {
        return home.resolve(siblings ? identity.name(projectName) : identity.id());
    }
}

package devenv.git;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The files of a removed worktree, as a shell that stood in it when it was moved to the trash now sees them. */
public record TrashedTree(Path commonDirectory, String key) {
    /** Holds the trash of worktrees that are on another file system than their repository. */
    public static final String SHELF = ".git-devenv-trash";

    /** The one that holds this directory, if any does. Git cannot tell, since the tree's link leads nowhere. */
    public static Optional<TrashedTree> around(Path directory) {
        for (Path tree = Disk.real(directory); tree != null; tree = tree.getParent()) {
            Path holder = Disk.parent(tree);
            if (tree.endsWith("tree") && Disk.parent(holder).endsWith("devenv/trash") && isCheckout(tree)) {
                return Optional.of(new TrashedTree(up(holder, 3), Disk.name(holder)));
            }
            if (holder.endsWith(SHELF) && isCheckout(tree)) {
                // A relative link was written when the tree stood where the shelf does.
                String key = Disk.name(tree);
                return Worktree.linkOf(tree)
                        .map(link -> new TrashedTree(up(holder.resolve(link).normalize(), 2), key));
            }
        }
        return Optional.empty();
    }

    /** Git refuses to check out a {@code .git}, so a repository cannot carry a lookalike. */
    private static boolean isCheckout(Path tree) {
        return Files.isRegularFile(tree.resolve(".git"));
    }

    private static Path up(Path path, int levels) {
        return levels == 0 ? path : up(Disk.parent(path), levels - 1);
    }
}

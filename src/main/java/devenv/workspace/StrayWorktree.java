package devenv.workspace;

import devenv.git.Git;
import devenv.git.Worktree;
import devenv.git.WorktreeLink;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.state.UserState;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** A worktree whose link to its repository is relative, and so broke when it was moved to another depth. */
public final class StrayWorktree {
    private StrayWorktree() {}

    /** Links the one that holds the current directory to the user's repository that misses it. Says whether it did. */
    public static boolean reattach(Host host, Reporter reporter) {
        Optional<Path> checkout = Stream.iterate(Disk.real(host.directory()), Objects::nonNull, Path::getParent)
                .filter(directory -> Disk.exists(directory.resolve(".git")))
                .findFirst();
        Optional<Path> link = checkout.flatMap(Worktree::linkOf).filter(path -> !path.isAbsolute());
        if (link.isEmpty() || Disk.exists(checkout.get().resolve(link.get()))) {
            return false;
        }
        List<Path> admins = new UserState(host, reporter)
                .repositories().values().stream()
                        .map(common -> Path.of(common, "worktrees", Disk.name(link.get())))
                        .filter(admin -> Worktree.checkoutOf(admin)
                                .filter(former -> !Disk.exists(former)
                                        && former.resolve(link.get())
                                                .normalize()
                                                .equals(admin))
                                .isPresent())
                        .toList();
        if (admins.size() == 1) {
            new WorktreeLink(new Git(host, checkout.get()), checkout.get(), admins.get(0)).mend();
        }
        return admins.size() == 1;
    }
}

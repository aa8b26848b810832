package devenv.git;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Reporter;
import java.nio.file.Path;
import java.util.List;

/** Makes the layout in which {@code neo/.bare} is the repository and every checkout is a directory beside it. */
public final class BareLayout {
    private static final String BARE = ".bare";

    private BareLayout() {}

    /** Clones into a new directory, and returns the default branch's checkout. */
    public static Path cloneInto(Host host, String url, Path container, Reporter reporter) {
        Git outer = new Git(host, host.directory());
        outer.requireUsableVersion();
        if (!Disk.isAbsentOrEmpty(container)) {
            throw new Failure(ErrorCode.TARGET_NOT_EMPTY, container + " is not empty", "name another directory");
        }
        boolean existed = Disk.exists(container);
        try {
            reporter.notice("cloning " + url);
            outer.run(
                    "clone",
                    "--bare",
                    "--quiet",
                    "--origin=origin",
                    "--",
                    url,
                    container.resolve(BARE).toString());
            pointAtBare(container);
            Git git = outer.in(container);
            String branch = Refs.shortName(git.run("symbolic-ref", "HEAD"));
            if (git.commit("HEAD").isEmpty()) {
                throw new Failure(
                        ErrorCode.NO_COMMITS, url + " has no commit on " + branch, "push one, then clone again");
            }
            trackOrigin(git, branch);
            Path checkout = checkoutOf(container, branch);
            git.run("worktree", "add", "--quiet", "--no-checkout", checkout.toString(), branch);
            new WorkingCopy(git, checkout).checkOut(git.run("rev-parse", "HEAD"), reporter);
            return checkout;
        } catch (Failure failure) {
            (existed ? Disk.list(container) : List.of(container)).forEach(Disk::delete);
            throw failure;
        }
    }

    static void pointAtBare(Path container) {
        Disk.write(container.resolve(".git"), "gitdir: ./" + BARE + "\n", Disk.READABLE);
    }

    static Path bareIn(Path container) {
        return container.resolve(BARE);
    }

    static Path checkoutOf(Path container, String branch) {
        return container.resolve(branch.replace('/', '-'));
    }

    /** A bare clone copies every branch as a local one, and never fetches again. */
    private static void trackOrigin(Git git, String branch) {
        git.run("config", "remote.origin.fetch", "+refs/heads/*:refs/remotes/origin/*");
        git.run("config", "core.logAllRefUpdates", "true");
        StringBuilder moves = new StringBuilder();
        Refs refs = new Refs(git);
        for (String name : refs.branches()) {
            moves.append(
                    "create refs/remotes/origin/" + name + " " + refs.tip(name).orElseThrow() + "\n");
            moves.append(name.equals(branch) ? "" : "delete " + Refs.HEADS + name + "\n");
        }
        git.feed(moves.toString(), List.of("update-ref", "--stdin"));
        git.run("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/" + branch);
        git.run("branch", "--set-upstream-to=origin/" + branch, "--", branch);
    }
}

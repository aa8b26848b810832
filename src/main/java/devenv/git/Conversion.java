package devenv.git;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Reporter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Turns a clone into the bare layout by renames alone. A note in the directory says how far it has come, and each step can
 * be repeated, so the next command finishes an interrupted one.
 */
public final class Conversion {
    private static final String NOTE = ".git-devenv-convert";
    private static final String GATHERED = ".git-devenv-checkout";
    private static final List<String> PER_WORKTREE =
            List.of("index", "ORIG_HEAD", "logs/HEAD", "info/sparse-checkout", "config.worktree", "devenv-id");

    private final Host host;
    private final Path root;
    private final Reporter reporter;

    public Conversion(Host host, Path root, Reporter reporter) {
        this.host = host;
        this.root = root;
        this.reporter = reporter;
    }

    /** The clone at or above a directory whose conversion was interrupted. */
    public static Optional<Path> interruptedAt(Path directory) {
        for (Path step = directory; step != null; step = step.getParent()) {
            if (Disk.exists(step.resolve(NOTE))) {
                return Optional.of(step);
            }
        }
        return Optional.empty();
    }

    /** Checks everything, and records the intent. */
    public void begin(Repository repository, Worktree main) {
        String branch = main.branch();
        List<String> changes = new WorkingCopy(repository.git(), root).allChanges();
        if (!changes.isEmpty()) {
            throw new Failure(
                    ErrorCode.UNCOMMITTED_CHANGES,
                    Failure.listing(root + " has uncommitted changes", changes),
                    "commit or stash them");
        }
        if (branch == null
                || !branch.equals(repository.defaultBranch())
                || main.operation().isPresent()) {
            throw refusal(
                    "is not at rest on " + repository.defaultBranch(),
                    "finish what is in progress, and switch to that branch");
        }
        if (!Disk.list(main.admin().resolve("modules")).isEmpty()) {
            throw refusal(
                    "has initialised submodules, whose paths would break", "use `devenv clone` to make a new copy");
        }
        List<String> links = linksLeadingOut(repository);
        if (!links.isEmpty()) {
            throw refusal(
                    "has links that would lead elsewhere after the move: " + String.join(", ", links),
                    "make them absolute");
        }
        String name = Disk.name(BareLayout.checkoutOf(root, branch));
        if (Disk.exists(BareLayout.bareIn(root))
                || Disk.exists(main.admin().resolve("worktrees").resolve(name))) {
            throw refusal("already has a .bare, or a worktree called " + name, "move that away first");
        }
        Disk.write(root.resolve(NOTE), "1\ngather\n" + branch + "\n", Disk.PRIVATE);
    }

    /** Finishes an interrupted one, and returns the default branch's checkout. */
    public Path resume() {
        reporter.progress("finishing the interrupted conversion of " + root);
        return finish();
    }

    /** Does whatever is left, and returns the default branch's checkout. */
    public Path finish() {
        List<String> note = Disk.read(root.resolve(NOTE)).orElseThrow().lines().toList();
        String branch = note.get(2);
        Path checkout = BareLayout.checkoutOf(root, branch);
        if (note.get(1).equals("gather")) {
            gather();
            Disk.write(root.resolve(NOTE), "1\nlink\n" + branch + "\n", Disk.PRIVATE);
        }
        reporter.step("moving the repository to .bare");
        Path bare = BareLayout.bareIn(root);
        moveIfThere(root.resolve(GATHERED), checkout);
        if (Files.isDirectory(root.resolve(".git"))) {
            Disk.rename(root.resolve(".git"), bare);
        }
        BareLayout.pointAtBare(root);
        reporter.step("linking the checkouts");
        new MovedSettings(root, checkout, bare).rewrite(new Git(host, bare));
        link(checkout, bare, branch);
        Disk.delete(root.resolve(NOTE));
        return checkout;
    }

    private List<String> linksLeadingOut(Repository repository) {
        return new WorkingCopy(repository.git(), root)
                .ignoredEntries().stream()
                        .filter(name -> {
                            Path link = root.resolve(name);
                            if (!Files.isSymbolicLink(link)) {
                                return false;
                            }
                            Path target = Disk.attempt("read", link, () -> Files.readSymbolicLink(link));
                            return !target.isAbsolute()
                                    && !link.resolveSibling(target).normalize().startsWith(root);
                        })
                        .toList();
    }

    private void gather() {
        Disk.createDirectories(root.resolve(GATHERED));
        for (Path entry : Disk.list(root)) {
            if (!List.of(".git", NOTE, GATHERED).contains(Disk.name(entry))) {
                reporter.step("moving " + Disk.name(entry));
                Disk.rename(entry, root.resolve(GATHERED).resolve(Disk.name(entry)));
            }
        }
    }

    private void link(Path checkout, Path bare, String branch) {
        Path admin = bare.resolve("worktrees").resolve(Disk.name(checkout));
        Disk.write(admin.resolve("commondir"), "../..\n", Disk.READABLE);
        Disk.write(admin.resolve("HEAD"), "ref: " + Refs.HEADS + branch + "\n", Disk.READABLE);
        PER_WORKTREE.forEach(name -> moveIfThere(bare.resolve(name), admin.resolve(name)));
        Disk.list(bare).stream()
                .filter(file -> Disk.name(file).startsWith("sharedindex."))
                .forEach(file -> Disk.rename(file, admin.resolve(Disk.name(file))));
        Disk.write(admin.resolve("gitdir"), checkout.resolve(".git") + "\n", Disk.READABLE);
        for (Path other : Disk.list(bare.resolve("worktrees"))) {
            Path dotGit = other.resolve(
                            Disk.read(other.resolve("gitdir")).orElse("gone").stripTrailing())
                    .normalize();
            if (dotGit.startsWith(root) && !dotGit.startsWith(checkout)) {
                // A worktree that was nested in the clone has moved with its files.
                dotGit = checkout.resolve(root.relativize(dotGit));
                Disk.write(other.resolve("gitdir"), dotGit + "\n", Disk.READABLE);
            }
            boolean ours = Worktree.adminOf(Disk.parent(dotGit))
                    .filter(old -> old.startsWith(root.resolve(".git")))
                    .isPresent();
            if (ours || other.equals(admin)) {
                Disk.write(dotGit, "gitdir: " + other + "\n", Disk.READABLE);
            }
            if (Worktree.adminOf(Disk.parent(dotGit)).equals(Optional.of(other))) {
                new InnerRepositories(new Git(host, bare), Disk.parent(dotGit), other).relink();
            }
        }
        Git git = new Git(host, bare);
        // With per-worktree settings on, a shared core.bare would make every worktree bare.
        boolean perWorktree = git.ask("config", "--type=bool", "extensions.worktreeConfig")
                .filter("true"::equals)
                .isPresent();
        git.shielded().run("config", "--file", perWorktree ? "config.worktree" : "config", "core.bare", "true");
    }

    private static void moveIfThere(Path from, Path to) {
        if (Disk.exists(from)) {
            Disk.rename(from, to);
        }
    }

    private Failure refusal(String problem, String hint) {
        return new Failure(ErrorCode.WORKTREE_BUSY, root + " " + problem, hint);
    }
}

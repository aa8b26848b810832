package devenv.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.OperatingSystem;
import devenv.process.Subprocess;
import devenv.text.ShellText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The two files by which a checkout and its git directory find each other. {@code git worktree repair} cannot mend just
 * one worktree: in a copied repository it would take the original's too. So these are written here, and checked by git.
 */
public final class WorktreeLink {
    private final Git git;
    private final Path checkout;
    private final Path admin;

    public WorktreeLink(Git anyGit, Path checkout, Path admin) {
        this.git = anyGit;
        this.checkout = checkout;
        this.admin = admin;
    }

    /** Links them as they were linked before, by absolute or by relative paths, and their submodules too. */
    public void mend() {
        write();
        new InnerRepositories(git, checkout, admin).relink();
        problem().ifPresent(problem -> {
            throw new Failure(
                    ErrorCode.GIT_FAILED,
                    problem,
                    "run `git worktree repair " + ShellText.posix(checkout.toString()) + "` in the main checkout");
        });
    }

    /** Links a git directory that may be only half made, and so cannot be checked. */
    public void write() {
        writeWayOut();
        Disk.write(checkout.resolve(".git"), "gitdir: " + way(checkout, admin) + "\n", Disk.READABLE);
    }

    /** Points the git directory at a checkout that need not be there yet. */
    public void writeWayOut() {
        Disk.write(admin.resolve("gitdir"), way(admin, checkout.resolve(".git")) + "\n", Disk.READABLE);
    }

    /** Whether the checkout's files are there, and only its {@code .git} has gone. */
    public boolean isCut() {
        return Files.isDirectory(checkout, NOFOLLOW_LINKS)
                && !Disk.exists(checkout.resolve(".git"))
                && Disk.exists(admin.resolve("gitdir"))
                && Git.split(git.ofWorktree(admin)
                                .ask("ls-tree", "-z", "--name-only", "HEAD")
                                .orElse(""))
                        .stream()
                        .anyMatch(name -> Disk.exists(checkout.resolve(name)));
    }

    /** What git finds wrong when it is run in the checkout, if anything. */
    public Optional<String> problem() {
        Subprocess.Result found =
                git.in(checkout).attempt("", List.of("rev-parse", "--absolute-git-dir", "--is-inside-work-tree"));
        List<String> lines = found.out().lines().toList();
        if (!found.succeeded()
                || !Disk.real(Path.of(lines.get(0))).equals(Disk.real(admin))
                || !lines.contains("true")) {
            return Optional.of("git does not take " + checkout + " for a checkout of " + admin
                    + found.err().lines().findFirst().map(line -> ": " + line).orElse(""));
        }
        // A branch that has no commit yet is in order.
        return git.in(checkout)
                        .commit("HEAD")
                        .or(() -> git.in(checkout).ask("symbolic-ref", "--quiet", "HEAD"))
                        .isPresent()
                ? Optional.empty()
                : Optional.of("git finds no HEAD in " + checkout);
    }

    private String way(Path from, Path to) {
        boolean relative = Disk.read(admin.resolve("gitdir"))
                .filter(text -> !text.isBlank() && !Path.of(text.strip()).isAbsolute())
                .isPresent();
        return relative
                ? Disk.relative(Disk.real(from), Disk.real(to))
                : OperatingSystem.current().forGit(to.toString());
    }
}

package devenv.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The repositories that a worktree takes with it: its submodules, and the clones in its ignored directories. */
public final class InnerRepositories {
    private static final Pattern MADE_HERE = Pattern.compile("\\S+ (commit|cherry-pick|revert|am|merge|rebase)\\b.*");

    private final Git git;
    private final Path checkout;
    private final Path modules;

    public InnerRepositories(Git anyGit, Path checkout, Path admin) {
        this.git = anyGit.in(checkout);
        this.checkout = checkout;
        this.modules = admin.resolve("modules");
    }

    /** One line for each commit or stash that was made in one of them, and that no remote has. */
    public List<String> unpushed() {
        List<String> lines = new ArrayList<>();
        for (Path module : gitDirectoriesBelow(modules)) {
            unpushedIn(module).forEach(line -> lines.add(Disk.relative(modules, module) + ": " + line));
        }
        for (Path clone : ignoredClones()) {
            unpushedIn(clone.resolve(".git")).forEach(line -> lines.add(Disk.relative(checkout, clone) + ": " + line));
        }
        return lines;
    }

    /** A submodule and its git directory find each other by relative paths, which a move of either breaks. */
    public void relink() {
        if (!Disk.exists(modules)) {
            return;
        }
        String paths = git.ask("config", "-f", ".gitmodules", "-z", "--get-regexp", "^submodule\\..*\\.path$")
                .orElse("");
        for (String setting : Git.split(paths)) {
            String[] parts = setting.replaceFirst("^submodule\\.", "").split("\\.path\n", 2);
            Path admin = Disk.real(modules.resolve(parts[0]).normalize());
            Path inner = Disk.real(checkout.resolve(parts[parts.length - 1]).normalize());
            if (admin.startsWith(Disk.real(modules))
                    && isGitDirectory(admin)
                    && Disk.parent(inner).startsWith(Disk.real(checkout))
                    && Worktree.adminOf(inner)
                            .filter(now -> now.equals(admin) || !Disk.exists(now))
                            .isPresent()
                    && Files.isRegularFile(inner.resolve(".git"), NOFOLLOW_LINKS)) {
                link(inner, admin);
                new InnerRepositories(git, inner, admin).relink();
            }
        }
    }

    private void link(Path inner, Path admin) {
        String config = admin.resolve("config").toString();
        String back = Disk.relative(admin, inner);
        if (!git.ask("config", "-f", config, "core.worktree").equals(Optional.of(back))) {
            git.shielded().run("config", "-f", config, "core.worktree", back);
        }
        if (!Worktree.adminOf(inner).equals(Optional.of(admin))) {
            Disk.write(inner.resolve(".git"), "gitdir: " + Disk.relative(inner, admin) + "\n", Disk.READABLE);
        }
    }

    private List<String> unpushedIn(Path directory) {
        List<String> lines = new ArrayList<>(read(directory, List.of("stash", "list")));
        List<String> made = read(directory, List.of("log", "-g", "--all", "--format=%H %gs")).stream()
                .filter(line -> MADE_HERE.matcher(line).matches())
                .map(line -> line.substring(0, line.indexOf(' ')))
                .distinct()
                .toList();
        if (!made.isEmpty()) {
            // One that was amended away is not work, unless a commit of the worktree points at it.
            String recorded =
                    git.run("log", "-g", "--raw", "--no-abbrev", "--ignore-submodules=none", "--format=", "HEAD", "--");
            List<String> command =
                    new ArrayList<>(List.of("log", "--format=%h %s", "--ignore-missing", "HEAD", "--branches"));
            made.stream().filter(recorded::contains).forEach(command::add);
            command.addAll(List.of("--not", "--remotes", "--"));
            lines.addAll(read(directory, command));
        }
        return lines;
    }

    /** A submodule that was deinitialised or removed has no work tree, and its commits are still there. */
    private List<String> read(Path directory, List<String> arguments) {
        List<String> command = new ArrayList<>(
                List.of("--git-dir=" + directory, "--work-tree=" + checkout, "-c", "log.showSignature=false"));
        command.addAll(arguments);
        return git.feed("", command).lines().toList();
    }

    /** An ignored directory and its children only, so that the time does not grow with {@code node_modules}. */
    private List<Path> ignoredClones() {
        return new WorkingCopy(git, checkout)
                .ignoredEntries().stream()
                        .map(checkout::resolve)
                        .filter(entry -> Files.isDirectory(entry, NOFOLLOW_LINKS) && Files.isReadable(entry))
                        .flatMap(directory -> Stream.concat(Stream.of(directory), Disk.list(directory).stream()))
                        .filter(directory ->
                                isGitDirectory(directory.resolve(".git")) && !Files.isSymbolicLink(directory))
                        .distinct()
                        .toList();
    }

    private static List<Path> gitDirectoriesBelow(Path directory) {
        List<Path> found = new ArrayList<>();
        for (Path entry : Disk.list(directory)) {
            if (isGitDirectory(entry)) {
                found.add(entry);
                found.addAll(gitDirectoriesBelow(entry.resolve("modules")));
            } else if (Files.isDirectory(entry, NOFOLLOW_LINKS)) {
                found.addAll(gitDirectoriesBelow(entry));
            }
        }
        return found;
    }

    private static boolean isGitDirectory(Path directory) {
        return Files.isRegularFile(directory.resolve("HEAD")) && Files.isDirectory(directory.resolve("objects"));
    }
}

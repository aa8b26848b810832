package devenv.git;

import devenv.platform.Disk;
import devenv.platform.Host;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The git hooks that set up an added worktree, and sweep after a merge. Each holds one line of ours, which calls a script in the state directory. */
public final class Hooks {
    /** How the hooks stand. */
    public enum Status {
        INSTALLED,
        ABSENT,
        /** They are tracked, shared with other repositories, or cannot be renamed, and so not ours to change. */
        SHARED
    }

    private static final List<String> NAMES = List.of("post-merge", "post-commit", "post-rewrite");
    static final String CHECKOUT = "post-checkout";

    /** Set while devenv itself fills a worktree, which then needs no hook of ours. */
    static final String CHECKING_OUT = "DEVENV_CHECKING_OUT";

    private static final List<String> LFS_NAMES = List.of("post-merge", "post-commit", CHECKOUT);

    private static final String MARK = "# added by devenv";
    private static final String SHEBANG = "#!/bin/sh\n";
    private static final String CHAINED = ".before-devenv";
    private static final Pattern SHELL = Pattern.compile("#![^\\n]{0,256}\\b(ba|da|z|k)?sh\\b[^\\n]*+\\n");

    private static final Pattern OWN_NAME = Pattern.compile("basename|\\$0|argv\\[0]|\\.(name|stem)\\b");

    /**
     * Git LFS wants three of our hooks. It reads the first kilobyte of each, replaces one that is blank that far, accepts
     * its own, and refuses any other. So where it is installed, our line comes after this.
     */
    private static final String BLANK_KILOBYTE = " ".repeat(1024) + "\n";

    /** Git runs this one before any of those, so its line can put back ours once Git LFS has replaced them. */
    private static final String KEEPER = "post-index-change";

    private static final String KEEPER_LINE =
            "[ -z \"$(grep -Ls devenv_hook= \"${0%/*}/post-merge\" \"${0%/*}/post-commit\")\" ] || { "
                    + call(KEEPER).replace("\"$@\"", "\"${0%/*}\"") + "; } " + MARK;

    private final Path commonDirectory;
    private final Path directory;
    private final HookRunner runner;
    private final boolean lfs;

    public Hooks(Repository repository, Host host) {
        commonDirectory = repository.commonDirectory();
        Optional<Path> main =
                repository.mainCheckout().filter(found -> !found.isMissing()).map(Worktree::path);
        Git git = main.map(repository.git()::in).orElse(repository.git());
        directory = Disk.real(Path.of(git.run("rev-parse", "--path-format=absolute", "--git-path", "hooks")));
        runner = new HookRunner(directory, main.orElse(commonDirectory));
        // Making room for Git LFS takes a script with no #! line. Git runs one on these systems, but pre-commit cannot
        // chain it.
        lfs = host.system().isPosix()
                && host.which("git-lfs").isPresent()
                && !Disk.exists(main.orElse(commonDirectory).resolve(".pre-commit-config.yaml"));
    }

    /** The line that a hook needs. It does nothing where devenv has never run. */
    static String line(String hook) {
        if (hook.equals(CHECKOUT)) {
            // Only a new worktree comes from the null commit, so an ordinary checkout starts no further process.
            return "case \"$1${" + CHECKING_OUT + "-}\" in *[!0]*) ;; *) " + call(hook) + " ;; esac " + MARK;
        }
        return hook.equals(KEEPER) ? KEEPER_LINE : call(hook) + " " + MARK;
    }

    static String call(String hook) {
        return "devenv_hook=\"$(git rev-parse --git-common-dir)/devenv/hook\"; [ ! -f \"$devenv_hook\" ] || sh \"$devenv_hook\" "
                + hook + " \"$@\" || true";
    }

    public Status status() {
        if (missing().isEmpty()) {
            return Status.INSTALLED;
        }
        return areOursToChange() ? Status.ABSENT : Status.SHARED;
    }

    /** The files that lack their line. */
    public List<Path> lacking() {
        return missing().stream().map(runner::fileFor).distinct().toList();
    }

    /** What the user is to add, and where, when the hooks are not ours to change. */
    public String advice(boolean withCheckout) {
        return runner.advice(
                Stream.concat(missing().stream(), Stream.of(CHECKOUT).filter(any -> withCheckout && !seesCheckouts()))
                        .toList());
    }

    /** Whether {@code git worktree add} would reach devenv. */
    public boolean seesCheckouts() {
        return runner.calls(CHECKOUT);
    }

    public boolean mayChangeCheckout() {
        return !runner.isLefthook() && isOursToChange(CHECKOUT);
    }

    public void installCheckout() {
        install(CHECKOUT);
    }

    /** The file in which the line for new worktrees belongs. */
    public Path checkoutFile() {
        return runner.fileFor(CHECKOUT);
    }

    /** Those of ours that git passes over. */
    public List<Path> disabled() {
        return NAMES.stream()
                .map(directory::resolve)
                .filter(hook -> text(hook).contains(MARK) && !Files.isExecutable(hook))
                .toList();
    }

    /** Adds whatever is lacking; call it only if the hooks are ours to change. */
    public void install() {
        NAMES.forEach(this::install);
        if (lfs && hasOurLineOnTop(CHECKOUT)) {
            install(CHECKOUT);
        }
        if (lfs && isOursToChange(KEEPER)) {
            install(KEEPER);
        }
    }

    /** Whether they are as an earlier release, or a machine without Git LFS, left them, and so stand in its way. */
    public boolean obstructLfs() {
        return lfs && LFS_NAMES.stream().anyMatch(this::hasOurLineOnTop) && areOursToChange();
    }

    private boolean hasOurLineOnTop(String name) {
        String text = text(directory.resolve(name));
        String top = SHEBANG + line(name) + "\n";
        return text.equals(top) || (text.startsWith(top) && isLfsHook(name, SHEBANG + text.substring(top.length())));
    }

    private static boolean isLfsHook(String name, String text) {
        return text.lines().count() == 3 && text.endsWith("git lfs " + name + " \"$@\"\n");
    }

    private void install(String name) {
        Path hook = directory.resolve(name);
        boolean yields = lfs && LFS_NAMES.contains(name);
        if (yields && hasOurLineOnTop(name)) {
            uninstall(name);
        }
        String text = text(hook);
        Matcher shell = SHELL.matcher(text);
        if (text.contains(MARK)) {
            return;
        }
        if (!Disk.exists(hook)) {
            write(hook, (yields ? BLANK_KILOBYTE : SHEBANG) + line(name) + "\n");
        } else if (isLfsHook(name, text)) {
            write(hook, text + BLANK_KILOBYTE + line(name) + "\n");
        } else if (Files.isExecutable(hook) && shell.lookingAt()) {
            // At the top, since the user's script may end in `exit` or `exec`.
            write(hook, shell.group() + line(name) + "\n" + text.substring(shell.end()));
        } else {
            Path chained = directory.resolve(name + CHAINED);
            Disk.attempt(
                    "copy",
                    hook,
                    () -> Files.copy(
                            hook, chained, StandardCopyOption.COPY_ATTRIBUTES, StandardCopyOption.REPLACE_EXISTING));
            write(
                    hook,
                    SHEBANG + line(name) + "\n[ ! -x \"$0" + CHAINED + "\" ] || exec \"$0" + CHAINED + "\" \"$@\" "
                            + MARK + "\n");
        }
    }

    public void uninstall() {
        NAMES.forEach(this::uninstall);
        uninstall(CHECKOUT);
        uninstall(KEEPER);
    }

    private void uninstall(String name) {
        Path hook = directory.resolve(name);
        String text = text(hook).replace(BLANK_KILOBYTE, "");
        if (!text.contains(MARK) || Files.isSymbolicLink(hook) || !directory.startsWith(commonDirectory)) {
            return;
        }
        String rest = text.replaceAll("(?md)^.*" + MARK + "\n", "");
        if (!rest.equals(SHEBANG) && !rest.isEmpty()) {
            // The user has added to our wrapper, so it stays, and goes on calling their hook.
            write(
                    hook,
                    text.replaceAll("(?md)^(\\[ ! -x \"\\$0" + CHAINED + ".*) " + MARK + "$", "$1")
                            .replaceAll("(?md)^.*" + MARK + "\n", ""));
        } else if (Disk.exists(directory.resolve(name + CHAINED))) {
            Disk.rename(directory.resolve(name + CHAINED), hook);
        } else {
            Disk.delete(hook);
        }
    }

    private List<String> missing() {
        return NAMES.stream().filter(name -> !runner.calls(name)).toList();
    }

    private boolean areOursToChange() {
        return !runner.isLefthook() && NAMES.stream().allMatch(this::isOursToChange);
    }

    private boolean isOursToChange(String name) {
        return directory.startsWith(commonDirectory)
                && !Files.isSymbolicLink(directory.resolve(name))
                && !dependsOnItsName(name);
    }

    /** A hook that is no shell script would be chained under another name, and some, as Overcommit's, go by theirs. */
    private boolean dependsOnItsName(String name) {
        Path hook = directory.resolve(name);
        String text = text(hook);
        return Files.isExecutable(hook)
                && !text.contains(MARK)
                && !SHELL.matcher(text).lookingAt()
                && OWN_NAME.matcher(text).find();
    }

    /** Latin-1 carries the user's own bytes through, whatever their encoding. */
    static String text(Path hook) {
        return new String(Disk.bytes(hook).orElse(new byte[0]), StandardCharsets.ISO_8859_1);
    }

    private static void write(Path hook, String text) {
        Disk.write(hook, text.getBytes(StandardCharsets.ISO_8859_1), Disk.EXECUTABLE);
    }
}

package devenv.git;

import devenv.platform.Disk;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The git hooks that sweep after a merge. Each holds one line of ours, which calls a script in the state directory. */
public final class Hooks {
    /** How the hooks stand. */
    public enum Status {
        INSTALLED,
        ABSENT,
        /** They are tracked, shared with other repositories, or cannot be renamed, and so not ours to change. */
        SHARED
    }

    public static final List<String> NAMES = List.of("post-merge", "post-commit", "post-rewrite");

    private static final String MARK = "# added by devenv";
    private static final String SHEBANG = "#!/bin/sh\n";
    private static final String CHAINED = ".before-devenv";
    private static final Pattern SHELL = Pattern.compile("#![^\\n]*\\b(ba|da|z|k)?sh\\b[^\\n]*\\n");

    private static final Pattern OWN_NAME = Pattern.compile("basename|\\$0|argv\\[0]|\\.(name|stem)\\b");

    private final Path commonDirectory;
    private final Path directory;

    public Hooks(Repository repository) {
        commonDirectory = repository.commonDirectory();
        Git git = repository
                .mainCheckout()
                .filter(main -> !main.isMissing())
                .map(main -> repository.git().in(main.path()))
                .orElse(repository.git());
        directory = Disk.real(Path.of(git.run("rev-parse", "--path-format=absolute", "--git-path", "hooks")));
    }

    /** The line that a hook needs. It does nothing where devenv has never run. */
    public static String line(String hook) {
        return "devenv_hook=\"$(git rev-parse --git-common-dir)/devenv/hook\"; [ ! -f \"$devenv_hook\" ] || sh \"$devenv_hook\" "
                + hook + " \"$@\" || true " + MARK;
    }

    public Path directory() {
        return directory;
    }

    public Status status() {
        if (NAMES.stream().allMatch(name -> text(directory.resolve(name)).contains(MARK))) {
            return Status.INSTALLED;
        }
        boolean linked = NAMES.stream().anyMatch(name -> Files.isSymbolicLink(directory.resolve(name)));
        // Lefthook rewrites its hooks from a tracked file, which would drop our line.
        boolean generated =
                Disk.list(directory).stream().anyMatch(hook -> text(hook).contains("call_lefthook"));
        return linked
                        || generated
                        || NAMES.stream().anyMatch(this::dependsOnItsName)
                        || !directory.startsWith(commonDirectory)
                ? Status.SHARED
                : Status.ABSENT;
    }

    /** Those of ours that git passes over. */
    public List<Path> disabled() {
        return NAMES.stream()
                .map(directory::resolve)
                .filter(hook -> text(hook).contains(MARK) && !Files.isExecutable(hook))
                .toList();
    }

    public void install() {
        for (String name : NAMES) {
            Path hook = directory.resolve(name);
            String text = text(hook);
            Matcher shell = SHELL.matcher(text);
            if (text.contains(MARK)) {
                continue;
            }
            if (!Disk.exists(hook)) {
                write(hook, SHEBANG + line(name) + "\n");
            } else if (Files.isExecutable(hook) && shell.lookingAt()) {
                // At the top, since the user's script may end in `exit` or `exec`.
                write(hook, shell.group() + line(name) + "\n" + text.substring(shell.end()));
            } else {
                Path chained = directory.resolve(name + CHAINED);
                Disk.attempt(
                        "copy",
                        hook,
                        () -> Files.copy(
                                hook,
                                chained,
                                StandardCopyOption.COPY_ATTRIBUTES,
                                StandardCopyOption.REPLACE_EXISTING));
                write(
                        hook,
                        SHEBANG + line(name) + "\n[ ! -x \"$0" + CHAINED + "\" ] || exec \"$0" + CHAINED + "\" \"$@\" "
                                + MARK + "\n");
            }
        }
    }

    public void uninstall() {
        for (String name : NAMES) {
            Path hook = directory.resolve(name);
            String text = text(hook);
            if (!text.contains(MARK) || Files.isSymbolicLink(hook) || !directory.startsWith(commonDirectory)) {
                continue;
            }
            String rest = text.replaceAll("(?md)^.*" + MARK + "\n", "");
            if (!rest.equals(SHEBANG)) {
                // The user has added to our wrapper, so it stays, and goes on calling their hook.
                write(
                        hook,
                        text.replaceAll("(?md)^(.*" + CHAINED + ".*) " + MARK + "$", "$1")
                                .replaceAll("(?md)^.*" + MARK + "\n", ""));
            } else if (Disk.exists(directory.resolve(name + CHAINED))) {
                Disk.rename(directory.resolve(name + CHAINED), hook);
            } else {
                Disk.delete(hook);
            }
        }
    }

    /** A hook that is no shell script would be chained under another name, and some, as Overcommit's, go by theirs. */
    private boolean dependsOnItsName(String name) {
        Path hook = directory.resolve(name);
        String text = text(hook);
        return Files.isExecutable(hook)
                && !SHELL.matcher(text).lookingAt()
                && OWN_NAME.matcher(text).find();
    }

    /** Latin-1 carries the user's own bytes through, whatever their encoding. */
    private static String text(Path hook) {
        return new String(Disk.bytes(hook).orElse(new byte[0]), StandardCharsets.ISO_8859_1);
    }

    private static void write(Path hook, String text) {
        Disk.write(hook, text.getBytes(StandardCharsets.ISO_8859_1), Disk.EXECUTABLE);
    }
}

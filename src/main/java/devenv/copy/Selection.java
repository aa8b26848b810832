package devenv.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Which of the main checkout's ignored files a worktree should get. A directory's name ends in a slash.
 *
 * @param leftBehind the directories that nothing asked for
 */
public record Selection(List<String> copies, List<String> links, List<String> leftBehind) {
    /** What the settings ask for. */
    public record Rules(Patterns copy, Patterns link, Patterns skip) {}

    public static Selection of(Path source, List<String> ignoredEntries, Rules rules) {
        Selection selection = new Selection(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int i = 0; i < ignoredEntries.size(); i++) {
            String entry = ignoredEntries.get(i);
            // Git lists a directory that merely holds nothing but ignored files, and then those files.
            if (!entry.endsWith("/")
                    || i + 1 == ignoredEntries.size()
                    || !ignoredEntries.get(i + 1).startsWith(entry)) {
                selection.consider(source, entry, rules);
            }
        }
        return selection;
    }

    static String nameOf(Path source, Path path) {
        return Disk.relative(source, path) + (Files.isDirectory(path, NOFOLLOW_LINKS) ? "/" : "");
    }

    /** Checkouts and virtual environments hold their own absolute path, so a copy would act on the original. */
    static boolean isTiedToItsPlace(Path directory) {
        return Disk.exists(directory.resolve(".git")) || Disk.exists(directory.resolve("pyvenv.cfg"));
    }

    private void consider(Path source, String entry, Rules rules) {
        Path path = source.resolve(entry);
        boolean directory = entry.endsWith("/");
        if (rules.skip.match(entry)) {
            return;
        }
        if (rules.link.match(entry)) {
            links.add(entry);
        } else if (directory && isTiedToItsPlace(path)) {
            return;
        } else if (directory
                && (rules.link.reachInto(entry) || (rules.copy.reachInto(entry) && !rules.copy.matchWhole(entry)))) {
            Disk.list(path).forEach(inner -> consider(source, nameOf(source, inner), rules));
        } else if (!rules.copy.match(entry)) {
            if (directory) {
                leftBehind.add(entry);
            }
        } else if (directory || Files.isRegularFile(path) || Files.isSymbolicLink(path)) {
            copies.add(entry);
        }
    }
}

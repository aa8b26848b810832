package devenv.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import devenv.platform.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A ref that keeps all of a removed worktree's objects from {@code git gc}. */
public final class KeepRef {
    private static final Pattern OBJECT_ID = Pattern.compile("\\b\\p{XDigit}{40}(?:\\p{XDigit}{24})?\\b");

    /** Refs that a worktree has to itself, besides those below {@code refs/}. */
    private static final List<String> OWN_REFS = List.of(
            "HEAD",
            "ORIG_HEAD",
            "REBASE_HEAD",
            "CHERRY_PICK_HEAD",
            "REVERT_HEAD",
            "BISECT_HEAD",
            "AUTO_MERGE",
            "MERGE_AUTOSTASH");

    private static final List<String> NOT_NOTES = List.of("modules", "refs", "logs", "reftable", "FETCH_HEAD", "patch");

    private KeepRef() {}

    /** Its tree holds what is staged, and its parents are the commits that the reflogs and any stopped operation name. */
    public static void write(
            Repository repository, String ref, String tip, @Nullable Worktree worktree, Reflog branchLog) {
        Git git = repository.git();
        Set<String> named = new LinkedHashSet<>(List.of(tip));
        named.addAll(branchLog.commits());
        if (worktree != null) {
            Git own = git.ofWorktree(worktree.admin());
            named.addAll(OWN_REFS);
            named.addAll(Reflog.of(own, "HEAD").commits());
            Stream.of(
                            List.of("for-each-ref", "refs/bisect", "refs/worktree", "refs/rewritten"),
                            List.of("diff-index", "--cached", "--raw", "--no-abbrev", "HEAD"),
                            List.of("ls-files", "--unmerged", "--resolve-undo"))
                    .forEach(command -> collect(own.attempt("", command).out(), named));
            collectFromNotes(worktree.admin(), named);
        }
        List<String> commits = new ArrayList<>();
        StringBuilder tree = new StringBuilder();
        named.removeIf(id -> id.matches("0*"));
        for (String line :
                new LinkedHashSet<>((worktree == null ? git : git.ofWorktree(worktree.admin())).existing(named))) {
            String id = line.split(" ")[0];
            if (line.endsWith(" commit")) {
                commits.add(id);
            } else if (line.endsWith(" blob") || line.endsWith(" tree")) {
                tree.append((line.endsWith(" blob") ? "100644 blob " : "040000 tree ") + id + "\t" + id + "\n");
            }
        }
        String treeId = git.feed(tree.toString(), List.of("mktree"));
        git.shielded()
                .run("update-ref", ref, git.writeCommit(treeId, commits, "Objects of a worktree in devenv's trash"));
    }

    /** No git command lists what a stopped rebase or merge still needs, such as its autostash; its notes name those. */
    private static void collectFromNotes(Path path, Set<String> ids) {
        if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
            Disk.list(path).stream()
                    .filter(entry -> !NOT_NOTES.contains(Disk.name(entry))
                            && !Disk.name(entry).contains("index"))
                    .forEach(entry -> collectFromNotes(entry, ids));
        } else {
            Disk.read(path).ifPresent(text -> collect(text, ids));
        }
    }

    private static void collect(String text, Set<String> ids) {
        OBJECT_ID.matcher(text).results().forEach(match -> ids.add(match.group()));
    }
}

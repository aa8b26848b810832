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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A ref that keeps all of a removed worktree's objects from {@code git gc}. */
public final class KeepRef {
    private static final Pattern OBJECT_ID = Pattern.compile("\\b\\p{XDigit}{40}(?:\\p{XDigit}{24})?\\b");

    private KeepRef() {}

    /** Its tree holds what is staged, and its parents are the commits that the reflogs and any stopped operation name. */
    public static void write(
            Repository repository, String ref, String tip, @Nullable Worktree worktree, String branchLog) {
        Git git = repository.git();
        Set<String> named = new LinkedHashSet<>(List.of(tip));
        collect(branchLog, named);
        if (worktree != null) {
            collectFrom(worktree.admin(), named);
            List<String> staged =
                    List.of("--git-dir=" + worktree.admin(), "diff-index", "--cached", "--raw", "--no-abbrev", "HEAD");
            collect(git.attempt("", staged).out(), named);
            collect(
                    git.attempt("", List.of(staged.get(0), "ls-files", "--unmerged", "--resolve-undo"))
                            .out(),
                    named);
        }
        List<String> commits = new ArrayList<>();
        StringBuilder tree = new StringBuilder();
        named.removeIf(id -> id.matches("0*"));
        String input = named.stream().map(id -> id + "\n").collect(Collectors.joining());
        for (String line : git.feed(input, List.of("cat-file", "--batch-check=%(objectname) %(objecttype)"))
                .split("\n")) {
            String id = line.split(" ")[0];
            if (line.endsWith(" commit")) {
                commits.add(id);
            } else if (line.endsWith(" blob") || line.endsWith(" tree")) {
                tree.append(line.endsWith(" blob") ? "100644 blob " : "040000 tree ")
                        .append(id)
                        .append('\t')
                        .append(id)
                        .append('\n');
            }
        }
        String treeId = git.feed(tree.toString(), List.of("mktree"));
        git.shielded()
                .run("update-ref", ref, git.writeCommit(treeId, commits, "Objects of a worktree in devenv's trash"));
    }

    private static void collectFrom(Path path, Set<String> ids) {
        String name = Disk.name(path);
        if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
            Disk.list(path).stream()
                    .filter(entry -> !Disk.name(entry).equals("modules"))
                    .forEach(entry -> collectFrom(entry, ids));
        } else if (!name.contains("index") && !name.equals("FETCH_HEAD") && !name.equals("patch")) {
            Disk.read(path).ifPresent(text -> collect(text, ids));
        }
    }

    private static void collect(String text, Set<String> ids) {
        OBJECT_ID.matcher(text).results().forEach(match -> ids.add(match.group()));
    }
}

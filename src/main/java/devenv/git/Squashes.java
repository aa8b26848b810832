package devenv.git;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the commit of a base by which all of a branch's changes had arrived, squashed or rebased. */
final class Squashes {
    private static final int MAX_CANDIDATES = 50;
    private static final int MAX_REPLAYS = 100;

    private final Git git;
    private final String base;

    Squashes(Git git, String base) {
        this.git = git;
        this.base = base;
    }

    Optional<String> find(String tip, @Nullable String start) {
        List<String> paths = paths(tip);
        List<String> candidates = paths.isEmpty() ? List.of() : candidates(tip, paths);
        if (candidates.isEmpty() || cancelsOut(tip, start)) {
            return Optional.empty();
        }
        return candidates.stream()
                .filter(candidate -> changesNothing(candidate, tip).orElse(false))
                .findFirst()
                .filter(candidate -> !laterUndone(candidate, tip, paths))
                .or(() -> namedSquash(tip));
    }

    /** Whether one commit, made no earlier than the tip, changes every path that the tip does. */
    boolean hasEdited(String tip) {
        List<String> paths = paths(tip);
        return !paths.isEmpty()
                && candidates(tip, paths).stream()
                        .limit(1)
                        .anyMatch(candidate -> time(candidate) >= time(tip)
                                && git.fields("diff-tree", "-r", "-z", "--name-only", "--no-commit-id", candidate)
                                        .containsAll(paths));
    }

    private long time(String commit) {
        return Long.parseLong(git.run("log", "-1", "--no-show-signature", "--format=%ct", commit, "--"));
    }

    private List<String> paths(String tip) {
        return Git.split(git.ask("diff-tree", "-r", "-z", "--name-only", "--merge-base", base, tip)
                .orElse(""));
    }

    /** The base's commits that touch the paths, from the first by which every path has been touched. */
    private List<String> candidates(String tip, List<String> paths) {
        String input = base + "\n^" + tip + "\n--\n" + String.join("\n", paths) + "\n";
        List<String> command = List.of(
                "--literal-pathspecs",
                "log",
                "--stdin",
                "--reverse",
                "--topo-order",
                "--full-history",
                "--no-show-signature",
                "--no-follow",
                "--no-renames",
                "--name-only",
                "-z",
                "--format=%x01%H");
        Set<String> untouched = new HashSet<>(paths);
        List<String> candidates = new ArrayList<>();
        for (String entry : git.attempt(input, command).out().split("\u0001")) {
            String[] fields = entry.split("\0\n?");
            Arrays.stream(fields).forEach(untouched::remove);
            if (untouched.isEmpty() && candidates.size() < MAX_CANDIDATES) {
                candidates.add(fields[0]);
            }
        }
        if (!candidates.isEmpty() && !candidates.contains(base)) {
            candidates.add(base);
        }
        return candidates;
    }

    /** On a stacked branch, the parent's changes would otherwise pass for its own. */
    private boolean cancelsOut(String tip, @Nullable String start) {
        return start != null
                && git.ask("diff-tree", "--quiet", "-r", start, tip).isPresent();
    }

    /** Whether merging the tip would leave the commit's tree as it is; nothing if the merge conflicts. */
    private Optional<Boolean> changesNothing(String commit, String tip) {
        return git.ask("merge-tree", "--write-tree", commit, tip)
                .map(tree -> tree.equals(git.run("rev-parse", commit + "^{tree}")));
    }

    /**
     * A commit made after the squash may take back part of it, which a merge from the fork cannot see. Merging from each
     * of the branch's own commits in turn shows it.
     */
    private boolean laterUndone(String candidate, String tip, List<String> paths) {
        List<String> earlier =
                git.lines("rev-list", "--first-parent", "--skip=1", "--max-count=" + MAX_REPLAYS, tip, "^" + base);
        // The commit that was taken back may have reached the base after the candidate, as in a rebase-merge.
        return earlier.stream()
                .anyMatch(from -> adds(tip, from, candidate, List.of())
                        || (!candidate.equals(base) && adds(tip, from, base, paths)));
    }

    /** Whether what the tip did since a commit would change the target. A conflict counts, unless it is only in these paths. */
    private boolean adds(String tip, String from, String target, List<String> editedSince) {
        String tree = git.run("rev-parse", target + "^{tree}");
        String probe = git.writeCommit(tree, List.of(from), "Probe for a squash");
        List<String> merged = Git.split(
                git.attempt("", List.of("merge-tree", "--write-tree", "--name-only", "--no-messages", "-z", probe, tip))
                        .out());
        return merged.size() > 1
                ? !editedSince.containsAll(merged.subList(1, merged.size()))
                : !merged.equals(List.of(tree));
    }

    /** A squash whose conflicts were resolved by hand matches no merge, but git's own message names the tip. */
    private Optional<String> namedSquash(String tip) {
        return git.ask(
                        "rev-list",
                        "-1",
                        "--all-match",
                        "--grep=^Squashed commit of the following:",
                        "--grep=^commit " + tip,
                        base,
                        "^" + tip)
                .filter(commit -> !commit.isEmpty());
    }
}

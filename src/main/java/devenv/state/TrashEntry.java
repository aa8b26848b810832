package devenv.state;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A removed worktree, and all that is needed to bring it back.
 *
 * @param tree where its files are, from the entry's own directory
 * @param adminName the name of its directory under git's {@code worktrees/}; empty if git had already forgotten it
 * @param branchConfig the branch's git settings, such as its upstream, as {@code key\nvalue}
 */
public record TrashEntry(
        String key,
        WorktreeRecord record,
        String reason,
        long removedAt,
        long expiresAt,
        String tree,
        String adminName,
        @Nullable String branch,
        String tip,
        boolean deletesBranch,
        List<String> branchConfig) {
    public static final String MERGED = "merged";
    public static final String INTERRUPTED = "interrupted";

    public TrashEntry {
        Stream.of(key, record, reason, tree, adminName, tip, branchConfig).forEach(Objects::requireNonNull);
    }

    /** The ref that keeps its commits and staged files from {@code git gc}. */
    public String keepRef() {
        return "refs/devenv/trash/" + key;
    }
}

package devenv.state;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Where a worktree's history began.
 *
 * @param base the ref that it was made from, and that merges are judged against as well as the default branch
 * @param start a commit whose history is not this branch's own work
 * @param work the branch's tip when devenv met it, if that held work of its own
 * @param foreign whether its commits came from someone else
 */
public record Origin(
        @Nullable String branch,
        String base,
        String start,
        @Nullable String work,
        boolean createdBranch,
        boolean foreign) {
    public Origin {
        requireNonNull(base);
        requireNonNull(start);
    }

    /** Counts only what is committed from now on, so that a merged branch is not swept again. */
    public Origin restartedAt(String tip) {
        return new Origin(branch, base, tip, null, createdBranch, foreign);
    }
}

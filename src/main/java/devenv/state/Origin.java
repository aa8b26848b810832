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
 * @param madeFor the branch that it was made for, if it has since been set up on another
 * @param restored its merged tip, if it was swept and brought back
 */
public record Origin(
        @Nullable String branch,
        String base,
        String start,
        @Nullable String work,
        boolean createdBranch,
        boolean foreign,
        @Nullable String madeFor,
        @Nullable String restored) {
    public Origin {
        requireNonNull(base);
        requireNonNull(start);
    }

    public Origin(
            @Nullable String branch,
            String base,
            String start,
            @Nullable String work,
            boolean createdBranch,
            boolean foreign) {
        this(branch, base, start, work, createdBranch, foreign, null, null);
    }

    /** For a branch that is made anew. */
    public Origin restartedAt(String tip) {
        return new Origin(branch, base, tip, null, createdBranch, foreign, madeFor, null);
    }

    /** Counts only what is committed from now on, so that a merged branch is not swept again. */
    public Origin restoredAt(String tip) {
        return new Origin(branch, base, tip, null, createdBranch, foreign, madeFor, tip);
    }

    /** For the same work on a new branch that devenv makes. */
    public Origin on(String otherBranch) {
        return new Origin(otherBranch, base, start, work, true, foreign, madeFor, restored);
    }

    public Origin withBase(String other) {
        return new Origin(branch, other, start, work, createdBranch, foreign, madeFor, restored);
    }

    /** For a worktree that has switched to this branch. */
    public Origin after(Origin earlier) {
        return new Origin(branch, base, start, work, createdBranch, foreign, earlier.firstBranch(), restored);
    }

    public @Nullable String firstBranch() {
        return madeFor != null ? madeFor : branch;
    }
}

package devenv.git;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a branch has merged. It must have work of its own, and all of that must be in a base. */
public final class MergeJudge {
    private static final String NO_WORK = "no commits of its own";

    private final Repository repository;
    private final Git git;

    public MergeJudge(Repository repository) {
        this.repository = repository;
        this.git = repository.git();
    }

    /**
     * Judges one branch.
     *
     * @param start a commit whose history is not the branch's own
     * @param known a commit that is the branch's own, though its reflog may not say so
     * @param bases the refs that it may have merged into
     */
    public MergeVerdict judge(String branch, @Nullable String start, @Nullable String known, List<String> bases) {
        Refs refs = repository.refs();
        String tip = refs.tip(branch).orElse(null);
        if (tip == null || tip.equals(start)) {
            return MergeVerdict.notMerged(NO_WORK);
        }
        String work = OwnWork.latest(repository, branch, known).orElse(null);
        if (work == null) {
            return MergeVerdict.notMerged(NO_WORK);
        }
        Set<String> seen = new HashSet<>();
        for (String base : bases) {
            Optional<String> evidence = refs.commit(base)
                    .filter(commit -> !Refs.branchOf(base).equals(branch) && seen.add(commit))
                    .flatMap(commit -> evidence(tip, work, start, commit, refs.isIn(branch, commit)));
            if (evidence.isPresent()) {
                return start != null && git.isAncestor(work, start)
                        ? MergeVerdict.notMerged(NO_WORK)
                        : MergeVerdict.merged("merged into " + Refs.shortName(base) + evidence.get());
            }
        }
        return MergeVerdict.notMerged(
                "not merged into " + (bases.isEmpty() ? "any base" : Refs.shortName(bases.get(0))));
    }

    private Optional<String> evidence(
            String tip, String work, @Nullable String start, String base, boolean tipIsInBase) {
        Squashes squashes = new Squashes(git, base);
        Optional<String> copy;
        if (!tipIsInBase) {
            copy = squashes.find(tip, start);
        } else if (git.isAncestor(work, tip)) {
            return Optional.of("");
        } else {
            // A rebase dropped its commits: either the base has them, or they were abandoned.
            copy = squashes.find(work, start);
        }
        return copy.map(commit -> " as " + commit.substring(0, 7));
    }
}

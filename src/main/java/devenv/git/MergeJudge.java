package devenv.git;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether a branch has merged. It must have work of its own, and all of that must be in a base. */
public final class MergeJudge {
    private static final String NO_WORK = "no commits of its own";

    private final Repository repository;
    private final Git git;
    private final List<String> bases;

    /** @param bases the refs that work may have merged into */
    public MergeJudge(Repository repository, List<String> bases) {
        this.repository = repository;
        this.git = repository.git();
        this.bases = bases;
    }

    /**
     * Judges one branch.
     *
     * @param start a commit whose history is not the branch's own
     * @param known a commit that is the branch's own, though its reflog may not say so
     * @param done what was done in its worktree, which is read only if need be
     */
    public MergeVerdict judge(String branch, @Nullable String start, @Nullable String known, Supplier<WorkDone> done) {
        Refs refs = repository.refs();
        String tip = refs.tip(branch).orElse(null);
        if (tip == null || tip.equals(start)) {
            return MergeVerdict.notMerged(NO_WORK);
        }
        String work = OwnWork.latest(repository, branch, known)
                .or(() -> inherited(branch, done.get()).flatMap(commit -> OwnWork.latest(repository, branch, commit)))
                .orElse(null);
        if (work == null) {
            return MergeVerdict.notMerged(NO_WORK);
        }
        Set<String> seen = new HashSet<>();
        for (String base : bases) {
            Optional<String> evidence = refs.commit(base)
                    .filter(commit -> !Refs.branchOf(base).equals(branch) && seen.add(commit))
                    .flatMap(commit -> evidence(branch, tip, work, start, commit));
            if (evidence.isPresent()) {
                return start != null && git.isAncestor(work, start)
                        ? MergeVerdict.notMerged(NO_WORK)
                        : MergeVerdict.merged("merged into " + Refs.shortName(base) + evidence.get());
            }
        }
        return MergeVerdict.notMerged("not merged into " + firstBase());
    }

    /** The unmerged commit that a branch took over when {@code git switch -c} made it in this worktree. */
    private Optional<String> inherited(String branch, WorkDone done) {
        return repository.refs().log(branch).entries().stream()
                .findFirst()
                .filter(creation -> done.left().stream()
                        .anyMatch(left -> left.continued()
                                && left.commit().equals(creation.commit())
                                && List.of("branch: Created from HEAD", "branch: Created from " + left.name())
                                        .contains(creation.message())
                                && !hadMerged(left, creation.seconds())))
                .map(Reflog.Entry::commit);
    }

    /**
     * Why a worktree is not finished, though its present branch has merged.
     *
     * @param madeFor the branch that it was made for, which its reflog may no longer name
     * @param merged the tip of its present branch
     * @param exempt the branches that are never merged
     */
    public Optional<String> unfinished(
            WorkDone done, @Nullable String madeFor, String merged, Predicate<String> exempt) {
        Refs refs = repository.refs();
        Map<String, String> work = new LinkedHashMap<>();
        Optional.ofNullable(madeFor)
                .filter(exempt.negate())
                .ifPresent(name -> refs.tip(name).ifPresent(tip -> work.put(tip, name)));
        for (WorkDone.Left left : done.left()) {
            Optional<String> tip = refs.tip(left.name());
            // Work whose branch was deleted lives on in the one that continued it.
            if (!exempt.test(left.name()) && (tip.isPresent() || !left.continued())) {
                work.putIfAbsent(
                        tip.orElse(left.commit()),
                        tip.isPresent()
                                ? left.name()
                                : "the commit " + left.commit().substring(0, 7));
            }
        }
        holdersOfWork(done, merged).stream()
                .filter(exempt.negate())
                .forEach(name -> refs.tip(name).ifPresent(tip -> work.putIfAbsent(tip, name)));
        return work.entrySet().stream()
                .filter(line -> !git.isAncestor(line.getKey(), merged)
                        && baseWith(line.getKey()).isEmpty())
                .map(line -> line.getValue() + ", which was worked on here, is not merged into " + firstBase())
                .findFirst();
    }

    /**
     * The branches that hold an unmerged commit which was made here, however they came by it: a rebase, a reset and a rename
     * leave no switch in the reflog. One that another worktree has is that worktree's concern.
     */
    private List<String> holdersOfWork(WorkDone done, String merged) {
        String range = Stream.of(
                        done.authored().stream(),
                        Stream.of("^" + merged),
                        bases.stream()
                                .flatMap(base -> repository.refs().commit(base).stream())
                                .map(base -> "^" + base))
                .flatMap(lines -> lines)
                .collect(Collectors.joining("\n", "", "\n"));
        List<String> stray = git.feed(range, List.of("rev-list", "--ignore-missing", "--topo-order", "--stdin"))
                .lines()
                .filter(done.authored()::contains)
                .toList();
        if (stray.isEmpty()) {
            return List.of();
        }
        String[] search = Stream.concat(
                        Stream.of("for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"),
                        stray.stream().map(commit -> "--contains=" + commit))
                .toArray(String[]::new);
        return git.lines(search).stream()
                .filter(name -> repository.worktrees().stream().noneMatch(other -> name.equals(other.branch())))
                .filter(name -> stray.stream()
                        .filter(commit -> git.isAncestor(commit, "refs/heads/" + name))
                        .findFirst()
                        .flatMap(this::baseWith)
                        .isEmpty())
                .toList();
    }

    /** The base that has all of a commit's changes, whoever made them. */
    public Optional<String> baseWith(String commit) {
        return bases.stream()
                .filter(base -> repository
                        .refs()
                        .commit(base)
                        .filter(tip -> git.isAncestor(commit, tip)
                                || new Squashes(git, tip).find(commit, null).isPresent())
                        .isPresent())
                .findFirst();
    }

    /** Whether a base has what looks like this commit's squash, with some of its lines edited. That is no proof of a merge. */
    public boolean hasEditedSquash(String tip) {
        return bases.stream()
                .flatMap(base -> repository.refs().commit(base).stream())
                .anyMatch(base -> new Squashes(git, base).hasEdited(tip));
    }

    /** Reflogs count whole seconds. Within one, a branch that was deleted since is taken to have been renamed. */
    private boolean hadMerged(WorkDone.Left left, long seconds) {
        long time = repository.refs().tip(left.name()).isPresent() ? seconds : seconds - 1;
        return bases.stream()
                .flatMap(base -> git.commit(base + "@{" + time + " +0000}").stream())
                .anyMatch(then -> git.isAncestor(left.commit(), then)
                        || new Squashes(git, then).find(left.commit(), null).isPresent());
    }

    private Optional<String> evidence(String branch, String tip, String work, @Nullable String start, String base) {
        Squashes squashes = new Squashes(git, base);
        Refs refs = repository.refs();
        Optional<String> copy;
        if (!refs.isIn(branch, base)) {
            // A reviewer may have added to the branch on the remote before it was squashed.
            copy = (refs.ancestry().rulesOutSquash(tip, base) ? Optional.<String>empty() : squashes.find(tip, start))
                    .or(() -> refs.remoteRef(branch)
                            .flatMap(refs::commit)
                            .filter(remote -> !remote.equals(tip) && git.isAncestor(tip, remote))
                            .flatMap(remote -> squashes.find(remote, start)));
        } else if (git.isAncestor(work, tip)) {
            return Optional.of("");
        } else {
            // A rebase dropped its commits: either the base has them, or they were abandoned.
            copy = squashes.find(work, start);
        }
        return copy.map(commit -> " as " + commit.substring(0, 7));
    }

    private String firstBase() {
        return bases.isEmpty() ? "any base" : Refs.shortName(bases.get(0));
    }
}

package devenv.lifecycle;

import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.git.Branches;
import devenv.git.InnerRepositories;
import devenv.git.Refs;
import devenv.git.Repository;
import devenv.git.WorkingCopy;
import devenv.git.Worktree;
import devenv.platform.Disk;
import devenv.provision.Rollback;
import devenv.state.Marker;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** The git side of {@code up}. */
final class Worktrees {
    private final Workspace workspace;
    private final Repository repository;

    Worktrees(Workspace workspace) {
        this.workspace = workspace;
        this.repository = workspace.repository();
    }

    void ensure(Plan plan, Rollback rollback) {
        Worktree worktree = plan.worktree();
        if (worktree == null) {
            add(plan, rollback);
            return;
        }
        if (plan.isNew()) {
            rollback.add(() -> Marker.remove(worktree.admin()));
        }
        workspace.mark(worktree.admin(), plan.record());
        if (worktree.isMissing()) {
            // From the index, so that what was staged comes back too.
            workspace.reporter().progress("checking out " + worktree.path() + " again");
            Worktree.link(worktree.path(), worktree.admin());
            repository.git().in(worktree.path()).run("checkout-index", "--all", "--index");
        }
        new InnerRepositories(repository.git(), worktree.path(), worktree.admin()).relink();
    }

    /** A branch is never moved unasked, but nobody must take old or other code for what they asked for. */
    void warnIfBehind(Plan plan, Request request) {
        if (request.pullRequest() != null) {
            warnIfBehind(plan, request.pullRequest());
        }
        Optional.ofNullable(request.branch())
                .flatMap(repository.refs()::resolve)
                .filter(ref -> ref.startsWith(Refs.REMOTES) && !repository.git().isAncestor(ref, plan.commit()))
                .map(Refs::shortName)
                .ifPresent(ref -> workspace
                        .reporter()
                        .warn("your own " + plan.record().origin().branch() + " is checked out, and lacks commits of "
                                + ref + "; merge that, or see it alone with `devenv up --detach " + ref + "`"));
    }

    private void warnIfBehind(Plan plan, int pullRequest) {
        String branch = String.valueOf(plan.record().origin().branch());
        try {
            if (!repository
                    .git()
                    .isAncestor(
                            new Branches(repository)
                                    .findPullRequest(pullRequest)
                                    .commit(),
                            plan.commit())) {
                workspace
                        .reporter()
                        .warn(
                                repository
                                                .git()
                                                .ask("config", "branch." + branch + ".merge")
                                                .isPresent()
                                        ? "pull request " + pullRequest + " has newer commits; `git pull` in "
                                                + plan.record().path() + " brings them"
                                        : "your own " + branch + " is checked out, and is not pull request "
                                                + pullRequest + "; `devenv up --pr " + pullRequest
                                                + "` checks that out");
            }
        } catch (Failure failure) {
            workspace
                    .reporter()
                    .warn("could not see whether pull request " + pullRequest + " has newer commits: "
                            + failure.headline());
        }
    }

    private void add(Plan plan, Rollback rollback) {
        WorktreeRecord record = plan.record();
        String branch = record.origin().branch();
        Path path = record.directory();
        Branches branches = new Branches(repository);
        workspace.state().lockRepository("adding " + record.name()).run(() -> {
            if (branch != null && plan.newBranch().isPresent()) {
                workspace.reporter().step("creating the branch " + branch);
                branches.create(branch, plan.commit(), plan.newBranch().get());
                rollback.add(() -> branches.delete(branch, plan.commit()));
            }
            workspace.reporter().step("adding the worktree " + path);
            // A copied repository still lists the original's worktrees, and git would count their branches as taken.
            String force = workspace.state().wasCopied() ? "--force" : "--no-force";
            String mode = branch == null ? "--detach" : "--no-guess-remote";
            repository
                    .git()
                    .shielded()
                    .run(
                            "worktree",
                            "add",
                            "--quiet",
                            force,
                            "--no-checkout",
                            mode,
                            "--",
                            path.toString(),
                            requireNonNullElse(branch, plan.commit()));
        });
        Path admin = Worktree.adminOf(path).orElseThrow();
        AtomicBoolean filled = new AtomicBoolean();
        rollback.add(() -> discard(plan, admin, filled.get()));
        workspace.mark(admin, record);
        workspace.reporter().step("checking out " + plan.commit());
        new WorkingCopy(repository.git(), path).checkOut(plan.commit(), workspace.reporter());
        filled.set(true);
    }

    /** Someone may have started work in it while a slow step ran. */
    private void discard(Plan plan, Path admin, boolean filled) {
        Path path = plan.record().directory();
        if (filled
                && !(new WorkingCopy(repository.git(), path).isUntouched()
                        && repository.git().in(path).commit("HEAD").equals(Optional.of(plan.commit())))) {
            throw new Failure(ErrorCode.UNCOMMITTED_CHANGES, path + " already holds changes, so it was kept", "");
        }
        // Without its index, what a kill leaves of it is known for unfinished.
        Disk.delete(admin.resolve("index"));
        Disk.delete(path);
        workspace.state().lockRepository("removing " + plan.record().name()).run(() -> Disk.delete(admin));
    }
}

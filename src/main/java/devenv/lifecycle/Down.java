package devenv.lifecycle;

import devenv.config.Config;
import devenv.config.Key;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.git.MergeVerdict;
import devenv.provision.ProjectCommands;
import devenv.state.Ledger;
import devenv.state.TrashEntry;
import devenv.workspace.Checkout;
import devenv.workspace.Trust;
import devenv.workspace.Workspace;

/** Removes a worktree. Every way of removing one comes through here, and ends in the trash. */
public final class Down {
    private final Workspace workspace;
    private final SafetyGate gate;

    public Down(Workspace workspace) {
        this.workspace = workspace;
        this.gate = new SafetyGate(workspace);
    }

    public TrashEntry remove(Checkout target, SafetyGate.Safety safety, boolean keepBranch, boolean trust) {
        return workspace
                .state()
                .lockWorktree(target.id(), "down")
                .during(() -> removeLocked(target, safety, keepBranch, trust));
    }

    TrashEntry removeLocked(Checkout target, SafetyGate.Safety safety, boolean keepBranch, boolean trust) {
        new Recovery(workspace).settle(target.id());
        Checkout checkout = workspace
                .checkouts()
                .reread(target)
                .orElseThrow(() -> new Failure(
                        ErrorCode.UNKNOWN_WORKTREE,
                        target.name() + " has just been removed",
                        "`devenv restore` lists the trash"));
        MergeVerdict verdict = gate.verdict(checkout);
        if (safety == SafetyGate.Safety.SWEEP && !verdict.merged()) {
            throw new Failure(ErrorCode.UNMERGED_COMMITS, checkout.name() + " has changed: " + verdict.reason(), "");
        }
        gate.check(checkout, verdict, safety);
        boolean deleteBranch = !keepBranch && gate.mayDeleteBranch(checkout, verdict);
        if (checkout.record() != null) {
            new AppRun(workspace).stop(checkout);
            runTeardownCommands(checkout, safety, trust);
        }
        return new Trash(workspace)
                .put(checkout, verdict.merged() ? TrashEntry.MERGED : TrashEntry.REMOVED, deleteBranch);
    }

    private void runTeardownCommands(Checkout checkout, SafetyGate.Safety safety, boolean trust) {
        if (checkout.isMissing()) {
            return;
        }
        try {
            Config config = workspace.settings().of(checkout.path());
            ProjectCommands commands =
                    new ProjectCommands(workspace, new Ledger(workspace.state(), checkout.managed()), config);
            boolean any = config.withApps().stream()
                    .anyMatch(app -> !app.list(Key.COMMANDS_TEARDOWN).isEmpty());
            if (any && new Trust(workspace).allows(checkout.managed(), commands.all(), trust)) {
                checkout.managed()
                        .databasesInUse()
                        .forEach(database -> workspace.serverOf(database).start());
                commands.tearDown();
            }
        } catch (Failure failure) {
            if (safety != SafetyGate.Safety.FORCE) {
                throw new Failure(
                        failure.code(),
                        failure.message(),
                        checkout.name() + " is kept; fix the cause, or run `devenv down " + checkout.id() + " --force`",
                        failure);
            }
            workspace.reporter().warn(failure.message());
        }
    }
}

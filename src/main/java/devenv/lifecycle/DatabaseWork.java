package devenv.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.provision.Rollback;
import devenv.provision.Snapshots;
import devenv.state.Intent;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The commands that change one worktree's databases. */
public final class DatabaseWork {
    private final Workspace workspace;
    private final Checkout target;

    public DatabaseWork(Workspace workspace, Checkout target) {
        this.workspace = workspace;
        this.target = target;
    }

    /** Returns an account of the databases. */
    public String migrate(boolean outOfOrder, boolean trust) {
        return locked("db migrate", ledger -> {
            Provisioning provisioning = provisioning(ledger, new Request.Options(null, Request.Setup.WHEN_DUE, trust));
            return provisioning.migrate(outOfOrder);
        });
    }

    /** Returns the name of the snapshot that holds what was there. */
    public String reset(@Nullable String dataFrom, boolean testsOnly, boolean trust) {
        if (dataFrom != null && workspace.checkouts().resolve(dataFrom).path().equals(target.path())) {
            throw new Failure(
                    ErrorCode.USAGE,
                    "--data-from names the worktree that is being reset",
                    "name another; to keep its rows, use `devenv db migrate`");
        }
        return locked("db reset", ledger -> {
            String id = target.id();
            Provisioning provisioning =
                    provisioning(ledger, new Request.Options(dataFrom, Request.Setup.WHEN_DUE, trust));
            workspace.state().intend(id, Intent.Operation.PROVISION, requireNonNullElse(dataFrom, ""));
            Rollback rollback = new Rollback();
            String saved;
            try {
                saved = new Snapshots(workspace, ledger).setAside(testsOnly, rollback);
                provisioning.createDatabases(rollback);
            } catch (Failure failure) {
                if (rollback.run(workspace.reporter())) {
                    workspace.state().intent(id).delete();
                }
                throw failure;
            }
            provisioning.renderIfStale();
            workspace.state().intent(id).delete();
            try {
                provisioning.requireCommands();
            } catch (Failure failure) {
                throw new Failure(
                        failure.code(),
                        failure.message(),
                        failure.hint() + "; the old rows are saved: `devenv db rollback " + id + " " + saved
                                + "` brings them back",
                        failure);
            }
            return saved;
        });
    }

    public String snapshot(@Nullable String name) {
        return locked("db snapshot", ledger -> new Snapshots(workspace, ledger).take(name));
    }

    public void deleteSnapshot(String name) {
        locked("db snapshot", ledger -> {
            Snapshots snapshots = new Snapshots(workspace, ledger);
            snapshots.delete(snapshots.choose(name));
            return name;
        });
    }

    /** Returns the snapshot that was restored, and the one that holds what it replaced. */
    public Map.Entry<String, String> rollBack(@Nullable String name) {
        return locked("db rollback", ledger -> {
            Snapshots snapshots = new Snapshots(workspace, ledger);
            String chosen = snapshots.choose(name);
            return Map.entry(chosen, snapshots.rollBack(chosen));
        });
    }

    private Provisioning provisioning(Ledger ledger, Request.Options options) {
        Provisioning provisioning = new Provisioning(
                workspace,
                Plan.forExisting(ledger.record(), false, requireNonNull(target.worktree())),
                ledger,
                options);
        provisioning.requireSameServer();
        return provisioning;
    }

    private <T> T locked(String verb, Function<Ledger, T> work) {
        return workspace.state().lockWorktree(target.id(), verb).during(() -> {
            new Recovery(workspace).settle(target.id());
            WorktreeRecord record =
                    workspace.checkouts().reread(target).orElse(target).present();
            if (record.databasesInUse().isEmpty()) {
                throw target.lacksDatabase();
            }
            return work.apply(new Ledger(workspace.state(), record));
        });
    }
}

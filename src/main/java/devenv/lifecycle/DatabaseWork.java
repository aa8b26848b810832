package devenv.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import devenv.database.dump.DumpFile;
import devenv.database.server.Installations;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.resource.database.Snapshots;
import devenv.resource.sqlite.Sqlite;
import devenv.state.DatabaseRecord;
import devenv.state.Intent;
import devenv.state.RecordWriter;
import devenv.state.Rollback;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        return locked("db migrate", writer -> {
            Provisioning provisioning = provisioning(writer, new Request.Options(null, Request.Setup.WHEN_DUE, trust));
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
        return locked("db reset", writer -> {
            String id = target.id();
            Provisioning provisioning =
                    provisioning(writer, new Request.Options(dataFrom, Request.Setup.WHEN_DUE, trust));
            workspace.state().intend(id, Intent.Operation.PROVISION, requireNonNullElse(dataFrom, ""));
            Rollback rollback = new Rollback();
            String saved;
            try {
                saved = new Resources(workspace).snapshots(writer).setAside(testsOnly, rollback);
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

    /**
     * Replaces a development database by a dump, and applies the branch's migrations. Returns the name of the snapshot that holds
     * what was there. If any of it fails, what was there is put back.
     */
    public String load(Path file, DatabaseTarget database, boolean trust) {
        Host host = workspace.host();
        DumpFile dump = new DumpFile(file, host, () -> Installations.pgRestore(host), workspace.reporter());
        return locked("db import", writer -> {
            Provisioning provisioning = provisioning(writer, new Request.Options(null, Request.Setup.WHEN_DUE, trust));
            Resources resources = new Resources(workspace);
            Snapshots snapshots = resources.snapshots(writer);
            String saved = snapshots.freshName("before-import-");
            Optional<DatabaseRecord> onServer =
                    database.record().flatMap(old -> writer.record().database(old.key()));
            onServer.ifPresentOrElse(
                    live -> resources.databases().snapshots(writer).load(dump, live, saved),
                    () -> resources.sqlite().snapshots(writer).load(dump, Path.of(database.name()), saved));
            try {
                provisioning.migrate(true);
            } catch (Failure failure) {
                if (failure.code() == ErrorCode.MIGRATION_DRIFT) {
                    workspace
                            .reporter()
                            .warn(failure.message() + "\nthe rows are imported, and no migration was applied");
                    return saved;
                }
                List.of(snapshots.rollBack(saved), saved).forEach(snapshots::delete);
                throw new Failure(
                        failure.code(),
                        "the dump was loaded, but its migration failed: " + failure.message(),
                        "the database is as it was; "
                                + failure.hint()
                                        .replaceFirst(".* is kept; .*", "mend the migration, then import again"),
                        failure);
            }
            return saved;
        });
    }

    public String snapshot(@Nullable String name) {
        return locked(
                "db snapshot",
                writer -> new Resources(workspace).snapshots(writer).take(name));
    }

    public void deleteSnapshot(String name) {
        locked("db snapshot", writer -> {
            Snapshots snapshots = new Resources(workspace).snapshots(writer);
            snapshots.delete(snapshots.choose(name));
            return name;
        });
    }

    /** Returns the snapshot that was restored, and the one that holds what it replaced. */
    public Map.Entry<String, String> rollBack(@Nullable String name) {
        return locked("db rollback", writer -> {
            Snapshots snapshots = new Resources(workspace).snapshots(writer);
            String chosen = snapshots.choose(name);
            return Map.entry(chosen, snapshots.rollBack(chosen));
        });
    }

    private Provisioning provisioning(RecordWriter writer, Request.Options options) {
        Provisioning provisioning = new Provisioning(
                workspace,
                Plan.forExisting(writer.record(), false, requireNonNull(target.worktree())),
                writer,
                options);
        provisioning.requireSameServer();
        return provisioning;
    }

    private <T> T locked(String verb, Function<RecordWriter, T> work) {
        return workspace.state().lockWorktree(target.id(), verb).during(() -> {
            new Recovery(workspace).settle(target.id());
            WorktreeRecord record =
                    workspace.checkouts().reread(target).orElse(target).present();
            if (record.databasesInUse().isEmpty()
                    && Sqlite.appsOf(workspace.projects().of(record)).isEmpty()) {
                throw target.lacksDatabase();
            }
            return work.apply(new RecordWriter(workspace.state(), record));
        });
    }
}

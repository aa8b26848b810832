package devenv.provision;

import static java.util.Objects.requireNonNullElse;

import devenv.database.Catalog;
import devenv.database.Fork;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.naming.DatabaseName;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.workspace.Workspace;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Saved copies of a worktree's databases. Whatever replaces a database saves it first, by a rename. */
public final class Snapshots {
    private static final DateTimeFormatter STAMP = DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT);

    private static final String BEFORE_ROLLBACK = "before-rollback-";

    private final Workspace workspace;
    private final Ledger ledger;

    public Snapshots(Workspace workspace, Ledger ledger) {
        this.workspace = workspace;
        this.ledger = ledger;
    }

    /** Oldest first. */
    public static List<String> of(WorktreeRecord record) {
        return record.databases().stream()
                .map(DatabaseRecord::snapshot)
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
    }

    /** Copies the development databases, and returns the snapshot's name. */
    public String take(@Nullable String wanted) {
        forgetMissing();
        String name = wanted == null ? freshName("") : wanted.strip();
        if (name.isEmpty() || of(ledger.record()).contains(name)) {
            throw new Failure(
                    ErrorCode.NAME_IN_USE, "`" + name + "` is taken or empty", "choose another name for the snapshot");
        }
        List<DatabaseRecord> databases =
                replaceable().stream().filter(live -> !live.isForTests()).toList();
        Rollback rollback = new Rollback();
        rollback.add(() -> delete(name));
        try {
            databases.forEach(database -> copyTo(name, database));
        } catch (Failure failure) {
            rollback.run(workspace.reporter());
            throw failure;
        }
        return name;
    }

    /** Moves the databases into a new snapshot, and returns its name. */
    public String setAside(boolean testsOnly, Rollback rollback) {
        String name = freshName("before-reset-");
        for (DatabaseRecord database : replaceable().stream()
                .filter(live -> live.isForTests() || !testsOnly)
                .toList()) {
            DatabaseRecord saved = record(database, name);
            rollback.add(() -> putBack(saved, database));
            workspace.reporter().step("saving " + database.name());
            workspace.catalog(database).rename(List.of(move(database.databaseName(), saved)));
        }
        return name;
    }

    /** The name given, if there is such a snapshot; else the latest, passing over those that a rollback left. */
    public String choose(@Nullable String wanted) {
        forgetMissing();
        List<String> names = of(ledger.record());
        if (wanted == null ? names.isEmpty() : !names.contains(wanted)) {
            throw new Failure(
                    ErrorCode.NOT_FOUND,
                    Failure.listing(
                            ledger.record().id() + " has no snapshot" + (wanted == null ? "" : " `" + wanted + "`"),
                            names),
                    Nearest.suggestion(requireNonNullElse(wanted, ""), names) + "`devenv db snapshot` takes one");
        }
        return wanted != null
                ? wanted
                : names.stream()
                        .filter(name -> !name.startsWith(BEFORE_ROLLBACK))
                        .reduce((earlier, later) -> later)
                        .orElse(names.get(names.size() - 1));
    }

    /** Replaces the databases by copies of a snapshot, and returns the name under which they were saved. */
    public String rollBack(String name) {
        String before = freshName(BEFORE_ROLLBACK);
        for (DatabaseRecord live : replaceable()) {
            savedAs(name).stream()
                    .filter(saved -> saved.key().equals(live.key()))
                    .forEach(saved -> swapIn(saved, live, before));
        }
        return before;
    }

    public void delete(String name) {
        for (DatabaseRecord saved : savedAs(name)) {
            workspace
                    .catalog(saved)
                    .dropOwned(saved.databaseName(), ledger.record().token());
            ledger.update(record -> record.without(saved));
        }
    }

    /** A snapshot is recorded before it is made, so an interruption can leave the record alone. */
    public void forgetMissing() {
        ledger.record().databases().stream()
                .filter(saved -> saved.role() == DatabaseRecord.Role.SNAPSHOT
                        && workspace.catalog(saved).find(saved.databaseName()).isEmpty())
                .forEach(saved -> ledger.update(record -> record.without(saved)));
    }

    private void putBack(DatabaseRecord saved, DatabaseRecord original) {
        Catalog catalog = workspace.catalog(saved);
        if (catalog.find(saved.databaseName()).isPresent()) {
            ledger.update(record -> record.withDatabase(original));
            catalog.rename(List.of(move(saved.databaseName(), original)));
        }
        ledger.update(record -> record.without(saved));
    }

    private void copyTo(String snapshot, DatabaseRecord database) {
        Catalog catalog = workspace.catalog(database);
        DatabaseRecord saved = record(database, snapshot);
        DatabaseName draft = Catalog.draftOf(ledger.record().token(), database.key());
        catalog.withDraft(draft, () -> {
            workspace.reporter().step("copying " + database.name());
            new Fork(catalog, workspace.reporter()).copy(database.databaseName(), draft);
            catalog.publish(draft, saved.databaseName(), workspace.labelOf(ledger.record(), saved), null);
        });
    }

    private void swapIn(DatabaseRecord saved, DatabaseRecord live, String before) {
        Catalog catalog = workspace.catalog(live);
        DatabaseName draft = Catalog.draftOf(ledger.record().token(), live.key());
        catalog.withDraft(draft, () -> {
            Fork fork = new Fork(catalog, workspace.reporter());
            workspace.reporter().step("copying " + saved.snapshot());
            if (saved.server().equals(live.server())) {
                fork.copy(saved.databaseName(), draft);
            } else {
                fork.copy(workspace.serverOf(saved).start(), saved.name(), draft);
            }
            DatabaseRecord replaced = record(live, before);
            ledger.update(record -> record.withDatabase(live.withSchema("", false))
                    .with(record.rendering().withNothingApplied()));
            workspace.reporter().step("swapping " + live.name());
            catalog.rename(List.of(move(live.databaseName(), replaced), move(draft, live)));
        });
    }

    /** The databases in use that devenv made. */
    private List<DatabaseRecord> replaceable() {
        List<DatabaseRecord> databases = new ArrayList<>();
        for (DatabaseRecord database : ledger.record().databasesInUse()) {
            Optional<Catalog.Entry> entry = database.role() == DatabaseRecord.Role.LIVE
                    ? workspace.catalog(database).find(database.databaseName())
                    : Optional.empty();
            if (database.role() == DatabaseRecord.Role.ADOPTED
                    || entry.filter(found -> !Ownership.owns(found, ledger.record(), database))
                            .isPresent()) {
                throw new Failure(
                        ErrorCode.NOT_OWNED,
                        "devenv did not make " + database.name() + ", so it will not save or replace it",
                        "use your own tools on it; if the app recreated it, `devenv doctor --fix` claims it again");
            }
            entry.ifPresent(found -> databases.add(database));
        }
        return databases;
    }

    private List<DatabaseRecord> savedAs(String name) {
        return ledger.record().databases().stream()
                .filter(database -> database.snapshot().equals(name))
                .toList();
    }

    private DatabaseRecord record(DatabaseRecord database, String name) {
        String stored = "devenv_snapshot_" + Digest.of(ledger.record().token(), database.key(), name);
        DatabaseRecord saved = new DatabaseRecord(
                database.key(), stored, database.server(), DatabaseRecord.Role.SNAPSHOT, "", false, name);
        ledger.update(record -> record.withDatabase(saved));
        return saved;
    }

    private Catalog.Move move(DatabaseName from, DatabaseRecord to) {
        return new Catalog.Move(from, to.databaseName(), workspace.labelOf(ledger.record(), to));
    }

    private String freshName(String prefix) {
        String stamp = prefix + STAMP.format(LocalDateTime.now(ZoneId.systemDefault()));
        List<String> taken = of(ledger.record());
        return IntStream.iterate(1, n -> n + 1)
                .mapToObj(n -> n == 1 ? stamp : stamp + "-" + n)
                .filter(name -> !taken.contains(name))
                .findFirst()
                .orElseThrow();
    }
}

package devenv.resource.database;

import devenv.database.Catalog;
import devenv.database.server.Servers;
import devenv.error.Failure;
import devenv.naming.DatabaseName;
import devenv.platform.Reporter;
import devenv.state.DatabaseRecord;
import devenv.state.TrashEntry;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.workspace.DatabaseServers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A trash entry's databases. They wait under other names, so that their own are free to be used again. */
final class TrashedDatabases {
    private final DatabaseServers servers;
    private final Reporter reporter;
    private final TrashEntry entry;
    private final WorktreeRecord record;

    TrashedDatabases(DatabaseServers servers, TrashEntry entry, Reporter reporter) {
        this.servers = servers;
        this.reporter = reporter;
        this.entry = entry;
        this.record = entry.record();
    }

    /** One that cannot be reached keeps its name, and is found under it later. */
    void put() {
        Set<String> unreachable = new HashSet<>();
        for (DatabaseRecord database : record.ownDatabases()) {
            try {
                if (!unreachable.contains(database.server())) {
                    put(database, servers.catalog(database));
                }
            } catch (Failure failure) {
                unreachable.add(database.server());
                reporter.warn(database.name() + " stays where it is until the trash is emptied: " + failure.headline());
            }
        }
    }

    /** Returns the record, in which a database whose name someone else has taken has another. */
    WorktreeRecord takeOut() {
        List<DatabaseRecord> databases = new ArrayList<>(record.databases());
        databases.replaceAll(database -> {
            if (database.role() == DatabaseRecord.Role.ADOPTED) {
                return database;
            }
            Catalog catalog = servers.catalog(database);
            return catalog.locked(database.name(), () -> {
                boolean waiting = catalog.find(shelved(database)).isPresent();
                DatabaseName other = database.databaseName().distinguishedBy(record.token());
                boolean taken = catalog.find(database.databaseName())
                        .filter(found -> !found.isOwnedBy(record.token()))
                        .isPresent();
                DatabaseRecord restored =
                        taken && (waiting || catalog.find(other).isPresent()) ? database.named(other) : database;
                if (waiting) {
                    reporter.step("restoring " + restored.name());
                    catalog.rename(List.of(new Catalog.Move(
                            shelved(database), restored.databaseName(), servers.labelOf(record, restored))));
                }
                return restored;
            });
        });
        return record.withDatabases(databases);
    }

    void drop() {
        for (DatabaseRecord database : record.ownDatabases()) {
            Catalog catalog = servers.catalog(database);
            if (!catalog.dropOwned(shelved(database), record.token())) {
                reporter.warn("kept the database " + shelved(database).value()
                        + ", which no longer carries devenv's comment");
            }
            catalog.dropOwned(database.databaseName(), record.token());
        }
    }

    long size() {
        return record.ownDatabases().stream()
                .mapToLong(database -> servers.catalog(database).size(shelved(database)))
                .sum();
    }

    private void put(DatabaseRecord database, Catalog catalog) {
        catalog.withDraft(Catalog.draftOf(record.token(), database.key()), () -> {});
        catalog.find(database.databaseName())
                .filter(any -> catalog.find(shelved(database)).isEmpty())
                .ifPresent(found -> {
                    // `rails db:reset` makes it anew, with no comment. The trash can give it back, so there is no need
                    // to ask.
                    boolean recreated = found.comment().isEmpty() && Servers.isPrivate(database.server());
                    if (recreated || Ownership.owns(found, record, database)) {
                        reporter.step("moving " + database.name() + " to the trash");
                        catalog.rename(List.of(
                                new Catalog.Move(found.name(), shelved(database), servers.labelOf(record, database))));
                    } else {
                        reporter.warn(
                                "kept the database " + database.name() + ", which no longer carries devenv's comment");
                    }
                });
    }

    private DatabaseName shelved(DatabaseRecord database) {
        return new DatabaseName("devenv_trash_" + Digest.of(record.token(), entry.key(), database.name()));
    }
}

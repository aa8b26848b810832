package devenv.provision;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.Catalog;
import devenv.database.server.Server;
import devenv.database.sql.Endpoint;
import devenv.naming.DatabaseName;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Ties a worktree's record to the databases of one server: which it has, and under what name it gets a new one. */
final class Claims {
    private final Workspace workspace;
    private final Ledger ledger;
    private final Catalog catalog;

    Claims(Workspace workspace, Ledger ledger, Catalog catalog) {
        this.workspace = workspace;
        this.ledger = ledger;
        this.catalog = catalog;
    }

    /** Says whether the worktree has this database here, and corrects the record where it was wrong. */
    boolean has(String key) {
        followProvider(key);
        Optional<DatabaseRecord> recorded = ledger.record().database(key);
        if (recorded.isEmpty() || recorded.get().role() == DatabaseRecord.Role.ADOPTED) {
            return recorded.isPresent() || recognise(key);
        }
        DatabaseRecord database = recorded.get();
        Optional<Catalog.Entry> entry = catalog.find(database.databaseName());
        if (entry.isEmpty()
                || (entry.get().label().isPresent()
                        && !entry.get().isOwnedBy(ledger.record().token()))) {
            ledger.update(record -> record.without(database));
            return false;
        }
        if (!Ownership.owns(entry.get(), ledger.record(), database)) {
            workspace
                    .reporter()
                    .warn(database.name()
                            + " has lost devenv's comment, so teardown would leave it; see `devenv doctor`");
        } else if (entry.get().label().isEmpty()) {
            catalog.relabel(database.databaseName(), workspace.labelOf(ledger.record(), database));
        }
        catalog.admit(database.databaseName());
        return true;
    }

    /** In the main checkout, a database that the user's env file names is theirs, and stays in use. */
    void adoptUsersOwn(DatabaseGroup group, Config root) {
        AppEnv own = AppEnv.existing(group.app(), workspace.reporter());
        // The apps of a monorepo may all load the root's file.
        boolean inherits = own.database(workspace.host()).isEmpty()
                && group.primary().equals(DatabaseRecord.keyOf("", group.test()));
        AppEnv env = inherits ? AppEnv.existing(root, workspace.reporter()) : own;
        Optional<Endpoint> named = group.test()
                ? AppEnv.existing(group.app(), Key.DOTENV_TEST_FILES, workspace.reporter())
                        .database(workspace.host())
                        .filter(forTests -> isUsersOwn(forTests)
                                && !env.database(workspace.host()).equals(Optional.of(forTests)))
                        .or(() -> env.testDatabase(workspace.host()))
                : env.database(workspace.host());
        // Two apps may name one database, and it is on record once.
        named.filter(endpoint -> isUsersOwn(endpoint)
                        && ledger.record().databasesInUse().stream()
                                .noneMatch(other -> !other.key().equals(group.primary())
                                        && other.name().equals(endpoint.database())))
                .ifPresent(endpoint -> {
                    Server server = workspace.servers().external(endpoint);
                    server.remember();
                    adopt(group.primary(), endpoint.database(), server.id());
                });
    }

    /**
     * Fills a draft and gives it the database's name, or a hashed one if that is taken.
     *
     * @param origin the template whose settings and grants it inherits, if any
     */
    void create(DatabaseRecord wanted, Consumer<DatabaseName> fill, @Nullable DatabaseName origin, Rollback rollback) {
        String token = ledger.record().token();
        DatabaseName draft = Catalog.draftOf(token, wanted.key());
        catalog.withDraft(draft, () -> {
            workspace.reporter().step("creating " + wanted.name());
            fill.accept(draft);
            catalog.locked(wanted.name(), () -> {
                DatabaseRecord database = catalog.find(wanted.databaseName()).isEmpty()
                        ? wanted
                        : wanted.named(wanted.databaseName().distinguishedBy(token));
                ledger.update(record -> record.withDatabase(database));
                rollback.add(() -> {
                    workspace.catalog(database).dropOwned(database.databaseName(), token);
                    ledger.update(record -> record.withDatabases(record.databases().stream()
                            .filter(other -> !other.isSameAs(database))
                            .toList()));
                });
                workspace.reporter().step("naming " + database.name());
                catalog.publish(draft, database.databaseName(), workspace.labelOf(ledger.record(), database), origin);
                return true;
            });
        });
    }

    DatabaseRecord blank(String key) {
        return blank(ledger.record(), key, catalog.server());
    }

    static DatabaseRecord blank(WorktreeRecord record, String key, Server server) {
        DatabaseName name =
                DatabaseName.of(record.project(), key, record.identity().suffix());
        return new DatabaseRecord(key, name.value(), server.id(), DatabaseRecord.Role.LIVE, "", false, "");
    }

    /** What another provider holds stays there on record, and comes back into use if that provider does. */
    private void followProvider(String key) {
        String here = catalog.server().id();
        for (DatabaseRecord database : ledger.record().databases()) {
            if (database.key().equals(key)
                    && database.role() == DatabaseRecord.Role.LIVE
                    && !database.server().equals(here)) {
                ledger.update(record -> record.withDatabase(database.as(DatabaseRecord.Role.RETIRED)));
                workspace
                        .reporter()
                        .warn(database.name() + " stays on " + database.server()
                                + " until teardown; going back to that provider brings it back");
            }
        }
        ledger.record().databases().stream()
                .filter(database -> database.key().equals(key)
                        && database.role() == DatabaseRecord.Role.RETIRED
                        && database.server().equals(here))
                .filter(database -> ledger.record().database(key).isEmpty())
                .findFirst()
                .ifPresent(database ->
                        ledger.update(record -> record.withDatabase(database.as(DatabaseRecord.Role.LIVE))));
    }

    /** Finds one that the record lacks: ours by its label, or main's existing one on the user's own server. */
    private boolean recognise(String key) {
        WorktreeRecord record = ledger.record();
        DatabaseRecord usual = blank(key);
        Optional<Catalog.Entry> entry = catalog.find(usual.databaseName());
        if (entry.isPresent()
                && entry.get().label().isEmpty()
                && record.identity().isMain()) {
            adopt(key, usual.name(), usual.server());
            return true;
        }
        Optional<Catalog.Entry> own = entry.filter(found -> found.isOwnedBy(record.token()))
                .or(() -> catalog.find(usual.databaseName().distinguishedBy(record.token()))
                        .filter(found -> found.isOwnedBy(record.token())));
        own.ifPresent(found -> ledger.update(latest -> latest.withDatabase(usual.named(found.name()))));
        return own.isPresent();
    }

    private boolean isUsersOwn(Endpoint named) {
        if (named.database().getBytes(UTF_8).length > DatabaseName.MAX_BYTES
                || ledger.record().rendering().mentions(named.url(named.database()))) {
            return false;
        }
        return !named.address().equals(catalog.endpoint().address())
                || catalog.find(new DatabaseName(named.database()))
                        .map(entry -> entry.label().isEmpty())
                        .orElse(catalog.server().isShared());
    }

    private void adopt(String key, String name, String server) {
        DatabaseRecord adopted = new DatabaseRecord(key, name, server, DatabaseRecord.Role.ADOPTED, "", false, "");
        Optional<DatabaseRecord> before = ledger.record().database(key);
        if (before.filter(adopted::isSameAs).isEmpty()) {
            before.ifPresent(old -> ledger.update(record -> old.role() == DatabaseRecord.Role.LIVE
                    ? record.withDatabase(old.as(DatabaseRecord.Role.RETIRED))
                    : record.without(old)));
            ledger.update(record -> record.withDatabase(adopted));
        }
    }
}

package devenv.provision;

import devenv.database.Catalog;
import devenv.database.Fork;
import devenv.database.Schema;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.naming.DatabaseName;
import devenv.state.DatabaseRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.Optional;
import java.util.function.Consumer;

/** A checkout whose development databases are copied or compared. They are only read. */
public final class RowSource {
    private final Workspace workspace;
    private final Checkout source;

    public RowSource(Workspace workspace, Checkout source) {
        this.workspace = workspace;
        this.source = source;
    }

    /** What fills a draft with the source's database of this key, if it has one. */
    Optional<Consumer<DatabaseName>> copier(String key, DatabaseGroup group, Catalog target) {
        Fork fork = new Fork(target, workspace.reporter());
        Optional<DatabaseRecord> recorded =
                Optional.ofNullable(source.record()).flatMap(record -> record.database(key));
        if (recorded.isPresent()) {
            DatabaseRecord database = recorded.get();
            // A clone shuts others out for a moment, which is not ours to do to the user's own database.
            return database.server().equals(target.server().id()) && database.role() == DatabaseRecord.Role.LIVE
                    ? Optional.of(draft -> fork.copy(database.databaseName(), draft))
                    : Optional.of(
                            draft -> fork.copy(workspace.serverOf(database).start(), database.name(), draft));
        }
        Optional<Endpoint> named =
                key.equals(group.primary()) ? namedBy(group.app().appName()) : Optional.empty();
        return (key.equals(DatabaseRecord.DEVELOPMENT) ? named.or(() -> Optional.of(namedInEnvFile())) : named)
                .map(endpoint -> draft -> fork.copy(endpoint, endpoint.database(), draft));
    }

    public Schema schema() {
        Optional<DatabaseRecord> recorded =
                Optional.ofNullable(source.record()).flatMap(record -> record.database(DatabaseRecord.DEVELOPMENT));
        Endpoint endpoint =
                recorded.map(database -> workspace.serverOf(database).start()).orElseGet(this::namedInEnvFile);
        try (Session session =
                Session.open(endpoint, recorded.map(DatabaseRecord::name).orElse(endpoint.database()))) {
            return Schema.of(session);
        }
    }

    private Endpoint namedInEnvFile() {
        return workspace.settings().of(source.path()).withApps().stream()
                .flatMap(app -> namedBy(app.appName()).stream())
                .findFirst()
                .orElseThrow(() -> new Failure(
                        ErrorCode.NOT_SET_UP,
                        source.name() + " has no database, and its env file names none",
                        "set DATABASE_URL in its .env to the database that it uses"));
    }

    private Optional<Endpoint> namedBy(String appName) {
        return workspace.settings().of(source.path()).withApps().stream()
                .filter(app -> app.appName().equals(appName))
                .findFirst()
                .flatMap(app -> AppEnv.existing(app, workspace.reporter()).database(workspace.host()));
    }

    String id() {
        return source.id();
    }
}

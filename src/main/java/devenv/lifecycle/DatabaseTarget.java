package devenv.lifecycle;

import devenv.database.Schema;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqliteFile;
import devenv.platform.Disk;
import devenv.resource.sqlite.Sqlite;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The database that a {@code db} command is about.
 *
 * @param name for SQLite, the file's path
 * @param record absent for SQLite
 */
public record DatabaseTarget(String name, Optional<DatabaseRecord> record) {
    /** Inside an app that has databases of its own, those. */
    public static DatabaseTarget in(Workspace workspace, Checkout checkout, boolean test) {
        Path here = Disk.real(workspace.host().directory());
        Optional<WorktreeRecord> known = Optional.ofNullable(checkout.record());
        Optional<DatabaseRecord> ofApp = known.flatMap(record -> record.rendering().apps().entrySet().stream()
                .filter(app -> !app.getKey().isEmpty()
                        && here.startsWith(
                                checkout.path().resolve(app.getValue().directory())))
                .flatMap(app -> record.database(DatabaseRecord.keyOf(app.getKey(), test)).stream())
                .findFirst());
        Optional<DatabaseRecord> onServer =
                ofApp.or(() -> known.flatMap(record -> record.database(DatabaseRecord.keyOf("", test))));
        boolean inSqliteApp = ofApp.isEmpty()
                && !here.equals(checkout.path())
                && here.startsWith(checkout.path())
                && Sqlite.appsOf(workspace.projects().at(checkout.path(), checkout.record())).stream()
                        .anyMatch(app -> !app.path().isEmpty()
                                && here.startsWith(app.config().files().root()));
        return onServer.filter(any -> !inSqliteApp)
                .map(database -> new DatabaseTarget(database.name(), Optional.of(database)))
                .or(() -> new Resources(workspace)
                        .sqlite()
                        .fileOf(checkout, here, test)
                        .map(file -> new DatabaseTarget(file.toString(), Optional.empty())))
                .orElseThrow(checkout::lacksDatabase);
    }

    /** The schema of a checkout's development database, which may be one that its env file names. */
    public static Schema schemaOf(Workspace workspace, Checkout checkout) {
        Resources resources = new Resources(workspace);
        boolean onServer = checkout.record() != null
                && checkout.managed().database(DatabaseRecord.DEVELOPMENT).isPresent();
        Optional<Path> file = onServer ? Optional.empty() : resources.sqlite().fileOf(checkout, checkout.path(), false);
        if (file.isEmpty()) {
            return resources.databases().rowsOf(checkout).schema();
        }
        try (Session session = new SqliteFile(file.get()).read()) {
            return Schema.of(session);
        }
    }

    /** Starts its server, if it has one. */
    public Endpoint start(Workspace workspace) {
        return record.map(database -> workspace.serverOf(database).start().on(name))
                .orElseGet(() -> Endpoint.ofFile(Path.of(name)));
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.Catalog;
import devenv.database.Templates;
import devenv.database.migrate.MigrationFiles;
import devenv.database.migrate.MigrationSet;
import devenv.database.migrate.Recipe;
import devenv.database.server.Server;
import devenv.database.sql.Endpoint;
import devenv.platform.Disk;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.text.Printable;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Gives a worktree its databases and keeps them migrated. What SQL can do is done at once; commands wait until after setup. */
public final class Databases {
    private final Workspace workspace;
    private final Ledger ledger;
    private final Config config;
    private final Catalog catalog;
    private final Claims claims;
    private final Templates templates;
    private final List<Upkeep> groups = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();

    private Databases(Workspace workspace, Ledger ledger, Config config, Catalog catalog) {
        this.workspace = workspace;
        this.ledger = ledger;
        this.config = config;
        this.catalog = catalog;
        this.claims = new Claims(workspace, ledger, catalog);
        this.templates = new Templates(catalog, workspace.user().machineId(), workspace.reporter());
    }

    /** Nothing, when no app uses PostgreSQL. */
    public static Optional<Databases> of(
            Workspace workspace, Ledger ledger, Config config, List<DatabaseGroup> wanted, Supplier<Server> server) {
        if (wanted.isEmpty()) {
            return Optional.empty();
        }
        Catalog catalog = workspace.catalog(server.get());
        Databases databases = new Databases(workspace, ledger, config, catalog);
        ProjectCommands commands = new ProjectCommands(workspace, ledger, config);
        for (DatabaseGroup group : wanted) {
            if (ledger.record().identity().isMain()
                    && databases.sharesUsersOwn(group.app(), wanted.get(0).app())) {
                continue;
            }
            Recipe.Commands inApp = (command, test) -> commands.migrate(group.app(), command, test);
            Recipe recipe = Recipe.of(
                    catalog.flavour(), group.app(), group.migrations(), group.test(), inApp, workspace.reporter());
            databases.groups.add(new Upkeep(workspace, ledger, catalog, databases.templates, group, recipe));
        }
        return Optional.of(databases);
    }

    /** The databases that a new worktree would get. */
    public static List<DatabaseRecord> preview(Workspace workspace, WorktreeRecord record, Config config) {
        return DatabaseGroup.of(config, record, workspace.reporter()).stream()
                .flatMap(group -> group.keys().stream())
                .map(key -> Claims.blank(record, key, workspace.servers().configured(config)))
                .toList();
    }

    /** Creates those that are missing, and applies pending SQL. Drift is a warning, and leaves the database as it is. */
    public void provision(Optional<Checkout> dataFrom, Rollback rollback) {
        for (Upkeep upkeep : groups) {
            createMissing(upkeep, dataFrom, rollback);
            upkeep.applySql(false).ifPresent(drift -> workspace.reporter().warn(drift.message() + "\n" + drift.hint()));
        }
        recordMigrations();
    }

    /** Looks at the databases themselves, whatever the record says has been applied. Drift is an error. */
    public void migrate(boolean outOfOrder) {
        for (Upkeep upkeep : groups) {
            createMissing(upkeep, Optional.empty(), new Rollback());
            if (!upkeep.isOurs()) {
                workspace
                        .reporter()
                        .warn(upkeep.primary().name() + " is your own database, so devenv does not migrate it");
            } else if (!upkeep.isFreshlyCloned()) {
                upkeep.forgetSchema();
            }
            upkeep.applySql(outOfOrder).ifPresent(drift -> {
                throw drift;
            });
        }
        recordMigrations();
    }

    public boolean awaitsCommands() {
        return groups.stream().anyMatch(upkeep -> !upkeep.pending().isEmpty());
    }

    public void runCommands() {
        // Judged before any command runs, since one may prepare the test database along with its own.
        List<Upkeep> untouched = groups.stream()
                .filter(upkeep -> !upkeep.pending().isEmpty() && upkeep.isUntouched())
                .toList();
        groups.forEach(upkeep -> upkeep.runCommands(untouched.contains(upkeep)));
    }

    /** Leaves the server making clones for the next worktree. It ends the command's database sessions. */
    public void prepareSpares() {
        if (config.flag(Key.DATABASE_SPARES, !catalog.server().isShared())) {
            templates.spares().replenish();
            workspace.close();
        }
    }

    public String summary() {
        int count = groups.stream()
                .filter(upkeep -> !upkeep.group().test() && upkeep.isOurs())
                .mapToInt(upkeep -> upkeep.group().migrations().count())
                .sum();
        List<String> details = new ArrayList<>(count > 0 ? List.of(Printable.count(count, "migration")) : List.of());
        details.addAll(groups.stream().allMatch(Upkeep::cameFromCache) ? List.of("cached") : notes);
        String names = ledger.record().databasesInUse().stream()
                .map(database ->
                        database.name() + (database.role() == DatabaseRecord.Role.ADOPTED ? " (your own)" : ""))
                .collect(Collectors.joining(", "));
        return details.isEmpty() ? names : names + " (" + String.join(", ", details) + ")";
    }

    /** A further app that names the same database of the user's as the first has none for devenv to keep. */
    private boolean sharesUsersOwn(Config app, Config first) {
        Optional<Endpoint> named = AppEnv.existing(app, workspace.reporter()).database(workspace.host());
        return app != first
                && named.filter(endpoint -> !SharedDatabases.isOwn(ledger.record(), endpoint.database()))
                        .isPresent()
                && named.equals(AppEnv.existing(first, workspace.reporter()).database(workspace.host()));
    }

    /** Where no env file speaks of a database, the app's config has until now, and the rendered guard overrules it. */
    private boolean overrulesAppsConfig(Config app) {
        return ledger.record().identity().isMain()
                && ledger.record().rendering().apps().isEmpty()
                && !app.table(Key.RENDER).isEmpty()
                && AppEnv.read(
                                app,
                                app.files().envBase(".env", app.files()).stream()
                                        .toList(),
                                workspace.reporter())
                        .database(workspace.host())
                        .isEmpty();
    }

    private void createMissing(Upkeep upkeep, Optional<Checkout> dataFrom, Rollback rollback) {
        DatabaseGroup group = upkeep.group();
        if (ledger.record().identity().isMain()) {
            claims.adoptUsersOwn(group, config);
        }
        List<String> missing = new ArrayList<>(
                group.keys().stream().filter(key -> !claims.has(key)).toList());
        dataFrom.filter(source -> !group.test())
                .ifPresent(source -> fork(new RowSource(workspace, source), group, missing, rollback));
        if (!missing.isEmpty()) {
            upkeep.cloneTemplates(missing, rollback);
            if (missing.contains(DatabaseRecord.DEVELOPMENT) && overrulesAppsConfig(group.app())) {
                workspace
                        .reporter()
                        .warn(
                                "the app here now uses a new database, "
                                        + upkeep.primary().name()
                                        + ", whatever its config says; to go on with one of your own, set DATABASE_URL in .env and run `devenv up`");
            }
        }
    }

    /** Takes from {@code missing} those that the source has. */
    private void fork(RowSource source, DatabaseGroup group, List<String> missing, Rollback rollback) {
        if (missing.isEmpty()) {
            workspace
                    .reporter()
                    .warn(ledger.record().id() + " keeps the data that it has; `devenv db reset --data-from "
                            + source.id() + "` replaces it");
        }
        for (String key : List.copyOf(missing)) {
            source.copier(key, group, catalog).ifPresent(copier -> {
                workspace.reporter().progress("copying the " + key + " database of " + source.id());
                claims.create(claims.blank(key), copier, null, rollback);
                missing.remove(key);
                notes.add("data from " + source.id());
            });
        }
    }

    private void recordMigrations() {
        groups.stream()
                .filter(upkeep -> upkeep.group().migrations().count() > 0)
                .findFirst()
                .ifPresent(upkeep -> {
                    MigrationSet set = upkeep.group().migrations();
                    List<String> directories = set.directories().stream()
                            .map(path -> Disk.relative(config.files().root(), path))
                            .toList();
                    String applied = upkeep.isMigrated()
                            ? MigrationFiles.in(config.files().root(), directories)
                                    .fingerprint()
                            : "";
                    ledger.note(record -> record.with(record.rendering()
                            .with(new Rendering.Migrations(directories, set.historyTable(), applied))));
                });
    }
}

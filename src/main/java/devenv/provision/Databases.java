package devenv.provision;

import static java.util.Objects.requireNonNull;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.Catalog;
import devenv.database.Spares;
import devenv.database.Templates;
import devenv.database.migrate.Drift;
import devenv.database.migrate.MigrationFiles;
import devenv.database.migrate.MigrationSet;
import devenv.database.migrate.Recipe;
import devenv.database.migrate.Step;
import devenv.database.server.Server;
import devenv.database.sql.Session;
import devenv.error.Failure;
import devenv.naming.DatabaseName;
import devenv.platform.Disk;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.text.Printable;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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
    private final Spares spares;
    private final Map<DatabaseGroup, Recipe> recipes = new LinkedHashMap<>();
    private final Set<DatabaseGroup> cloned = new HashSet<>();
    private final Set<String> notes = new LinkedHashSet<>();

    private Databases(Workspace workspace, Ledger ledger, Config config, Catalog catalog, List<DatabaseGroup> groups) {
        this.workspace = workspace;
        this.ledger = ledger;
        this.config = config;
        this.catalog = catalog;
        this.claims = new Claims(workspace, ledger, catalog);
        this.templates = new Templates(catalog, workspace.user().machineId(), workspace.reporter());
        this.spares = templates.spares();
        ProjectCommands commands = new ProjectCommands(workspace, ledger, config);
        for (DatabaseGroup group : groups) {
            Recipe.Commands inApp = (command, test) -> commands.migrate(group.app(), command, test);
            recipes.put(
                    group,
                    Recipe.of(
                            catalog.flavour(),
                            group.app(),
                            group.migrations(),
                            group.test(),
                            inApp,
                            workspace.reporter()));
        }
    }

    /** Nothing, when no app uses PostgreSQL. */
    public static Optional<Databases> of(Workspace workspace, Ledger ledger, Config config, Supplier<Server> server) {
        List<DatabaseGroup> groups = DatabaseGroup.of(config, workspace.reporter());
        return groups.isEmpty()
                ? Optional.empty()
                : Optional.of(new Databases(workspace, ledger, config, workspace.catalog(server.get()), groups));
    }

    /** Creates those that are missing, and applies pending SQL. Drift is a warning, and leaves the database as it is. */
    public void provision(Optional<Checkout> dataFrom, Rollback rollback) {
        recipes.forEach((group, recipe) -> {
            createMissing(group, dataFrom, rollback);
            applySql(group, false, false)
                    .ifPresent(drift -> workspace.reporter().warn(drift.message() + "\n" + drift.hint()));
        });
        recordMigrations();
    }

    /** Applies pending SQL, whatever the record says has been applied. Drift is an error. */
    public void migrate(boolean outOfOrder) {
        recipes.forEach((group, recipe) -> {
            createMissing(group, Optional.empty(), new Rollback());
            if (!isOurs(group)) {
                workspace
                        .reporter()
                        .warn(primary(group).name() + " is your own database, so devenv does not migrate it");
            } else if (recipe.migratesByCommand() && !cloned.contains(group)) {
                setSchema(group, "", primary(group).awaitsSeed());
            }
            applySql(group, true, outOfOrder).ifPresent(drift -> {
                throw drift;
            });
        });
        recordMigrations();
    }

    /** The databases that a new worktree would get. */
    public static List<DatabaseRecord> preview(Workspace workspace, WorktreeRecord record, Config config) {
        return DatabaseGroup.of(config, workspace.reporter()).stream()
                .flatMap(group -> group.keys().stream())
                .map(key -> Claims.blank(record, key, workspace.servers().configured(config)))
                .toList();
    }

    public boolean awaitsCommands() {
        return recipes.keySet().stream().anyMatch(group -> !pending(group).isEmpty());
    }

    /** Runs the migrate and seed commands. Where they start from untouched clones, their result is kept as a template. */
    public void runCommands() {
        // Judged before any command runs, since one may prepare the test database along with its own.
        Set<DatabaseGroup> untouched = recipes.keySet().stream()
                .filter(group -> !pending(group).isEmpty() && isUntouched(group))
                .collect(Collectors.toSet());
        recipes.forEach((group, recipe) -> {
            for (Step step : pending(group)) {
                if (untouched.contains(group) && recipe.isCacheableThrough(step)) {
                    templates.whileBuilding(step, () -> runOrClone(group, step));
                } else {
                    apply(group, step);
                }
            }
        });
    }

    /** Leaves the server making clones for the next worktree. It ends the command's database sessions. */
    public void prepareSpares() {
        if (config.flag(Key.DATABASE_SPARES, !catalog.server().isShared())) {
            spares.replenish();
            workspace.close();
        }
    }

    public String summary() {
        int count = recipes.keySet().stream()
                .filter(group -> !group.test() && isOurs(group))
                .mapToInt(group -> group.migrations().count())
                .sum();
        List<String> details = new ArrayList<>(count > 0 ? List.of(Printable.count(count, "migration")) : List.of());
        notes.stream()
                .filter(note -> !note.equals("cached") || notes.size() == 1)
                .filter(note -> !note.isEmpty())
                .forEach(details::add);
        String names = ledger.record().databasesInUse().stream()
                .map(database ->
                        database.name() + (database.role() == DatabaseRecord.Role.ADOPTED ? " (your own)" : ""))
                .collect(Collectors.joining(", "));
        return details.isEmpty() ? names : names + " (" + String.join(", ", details) + ")";
    }

    private void createMissing(DatabaseGroup group, Optional<Checkout> dataFrom, Rollback rollback) {
        if (ledger.record().identity().isMain() && group.primary().equals(DatabaseRecord.keyOf("", group.test()))) {
            claims.adoptUsersOwn(group);
        }
        List<String> missing = new ArrayList<>(
                group.keys().stream().filter(key -> !claims.has(key)).toList());
        dataFrom.filter(source -> !group.test())
                .ifPresent(source -> fork(new RowSource(workspace, source), missing, rollback));
        if (!missing.isEmpty()) {
            cloneTemplates(group, missing, rollback);
        }
    }

    private void fork(RowSource source, List<String> missing, Rollback rollback) {
        for (String key : List.copyOf(missing)) {
            source.copier(key, catalog).ifPresent(copier -> {
                workspace.reporter().progress("copying the " + key + " database of " + source.id());
                claims.create(claims.blank(key), copier, null, rollback);
                missing.remove(key);
                notes.add("data from " + source.id());
            });
        }
    }

    private void cloneTemplates(DatabaseGroup group, List<String> missing, Rollback rollback) {
        Recipe recipe = requireNonNull(recipes.get(group));
        Templates.Reach reach = templates.prepare(recipe, group.keys().size());
        String schema = recipe.steps()
                .get(Math.min(reach.steps(), recipe.schemaSteps()) - 1)
                .hash();
        boolean unseeded = reach.steps() < recipe.steps().size()
                && recipe.schemaSteps() < recipe.steps().size();
        for (String key : missing) {
            DatabaseName template = reach.templates().get(group.keys().indexOf(key));
            claims.create(
                    claims.blank(key).withSchema(schema, unseeded),
                    draft -> spares.cloneInto(template, key, draft),
                    template,
                    rollback);
        }
        if (missing.size() == group.keys().size()) {
            cloned.add(group);
        } else if (isOurs(group) && recipe.migratesByCommand()) {
            setSchema(group, "", primary(group).awaitsSeed());
        }
        notes.add(!reach.built() && reach.steps() == recipe.steps().size() && reach.steps() > 1 ? "cached" : "");
    }

    private Optional<Failure> applySql(DatabaseGroup group, boolean always, boolean outOfOrder) {
        Recipe recipe = requireNonNull(recipes.get(group));
        if (!isOurs(group) || recipe.migratesByCommand()) {
            return Optional.empty();
        }
        DatabaseRecord database = primary(group);
        if (always || !database.schema().equals(recipe.schema())) {
            Optional<Failure> drift = group.migrations().count() == 0
                    ? Optional.empty()
                    : drift(group).failure(database.name(), outOfOrder);
            if (drift.isPresent()) {
                return drift;
            }
            workspace.reporter().progress("migrating " + database.name());
            apply(group, recipe.steps().get(recipe.schemaSteps() - 1));
        }
        pending(group).stream().filter(seed -> !seed.runsCommand()).forEach(seed -> apply(group, seed));
        return Optional.empty();
    }

    private Drift drift(DatabaseGroup group) {
        try (Session session = catalog.open(primary(group).databaseName())) {
            return group.migrations().drift(session);
        }
    }

    /** The steps that remain once SQL migrations have had their turn. */
    private List<Step> pending(DatabaseGroup group) {
        Recipe recipe = requireNonNull(recipes.get(group));
        if (!isOurs(group)) {
            return List.of();
        }
        boolean migrated = primary(group).schema().equals(recipe.schema());
        if (!migrated && !recipe.migratesByCommand()) {
            return List.of();
        }
        return recipe.steps()
                .subList(
                        recipe.schemaSteps() - (migrated ? 0 : 1),
                        primary(group).awaitsSeed() ? recipe.steps().size() : recipe.schemaSteps());
    }

    private boolean runOrClone(DatabaseGroup group, Step step) {
        List<DatabaseName> names = namesOf(group);
        if (templates.exists(step)) {
            // Another worktree built it while this one was being set up.
            for (int i = 0; i < names.size(); i++) {
                DatabaseRecord database =
                        ledger.record().database(group.keys().get(i)).orElseThrow();
                DatabaseName template = Templates.nameOf(step, i);
                catalog.dropOwned(database.databaseName(), ledger.record().token());
                claims.create(
                        database, draft -> spares.cloneInto(template, database.key(), draft), template, new Rollback());
            }
            recordApplied(group, step);
        } else {
            apply(group, step);
            if (catalog.hasTables(names.get(0))) {
                templates.capture(step, names);
            } else {
                workspace
                        .reporter()
                        .warn("the migrate command made nothing in "
                                + names.get(0).value() + "; if the app has tables, it is using another database");
            }
        }
        return true;
    }

    private void apply(DatabaseGroup group, Step step) {
        try {
            step.apply(catalog.endpoint(), primary(group).name());
        } finally {
            // A migration may comment on its database, and a command may recreate it.
            group.keys()
                    .forEach(key -> ledger.record()
                            .database(key)
                            .filter(database -> database.role() == DatabaseRecord.Role.LIVE)
                            .ifPresent(database -> {
                                if (catalog.find(database.databaseName())
                                        .filter(entry -> entry.label().isEmpty())
                                        .isPresent()) {
                                    catalog.relabel(
                                            database.databaseName(), workspace.labelOf(ledger.record(), database));
                                }
                            }));
        }
        recordApplied(group, step);
    }

    private void recordApplied(DatabaseGroup group, Step step) {
        Recipe recipe = requireNonNull(recipes.get(group));
        if (step.hash().equals(recipe.schema())) {
            // With no inputs to go by, a command is never known to be done.
            setSchema(
                    group,
                    step.runsCommand() && !step.isCacheable() ? "" : step.hash(),
                    primary(group).awaitsSeed());
        } else {
            setSchema(group, primary(group).schema(), false);
        }
    }

    private boolean isUntouched(DatabaseGroup group) {
        List<DatabaseName> names = namesOf(group);
        return names.size() == group.keys().size()
                && ((cloned.contains(group) && names.stream().allMatch(catalog::isUnvisited))
                        || (requireNonNull(recipes.get(group)).migratesByCommand()
                                && names.stream().noneMatch(catalog::hasTables)));
    }

    private void recordMigrations() {
        recipes.entrySet().stream()
                .filter(entry -> entry.getKey().migrations().count() > 0)
                .findFirst()
                .ifPresent(entry -> {
                    MigrationSet set = entry.getKey().migrations();
                    List<String> directories = set.directories().stream()
                            .map(path -> Disk.relative(config.files().root(), path))
                            .toList();
                    boolean current = primary(entry.getKey())
                            .schema()
                            .equals(entry.getValue().schema());
                    String applied = current
                            ? MigrationFiles.in(config.files().root(), directories)
                                    .fingerprint()
                            : "";
                    ledger.note(record -> record.with(record.rendering()
                            .with(new Rendering.Migrations(directories, set.historyTable(), applied))));
                });
    }

    private void setSchema(DatabaseGroup group, String schema, boolean awaitsSeed) {
        DatabaseRecord database = primary(group).withSchema(schema, awaitsSeed);
        ledger.update(record -> record.withDatabase(database));
    }

    private List<DatabaseName> namesOf(DatabaseGroup group) {
        return group.keys().stream()
                .flatMap(key -> ledger.record().database(key).stream())
                .filter(database -> database.role() == DatabaseRecord.Role.LIVE)
                .map(DatabaseRecord::databaseName)
                .toList();
    }

    private boolean isOurs(DatabaseGroup group) {
        return primary(group).role() == DatabaseRecord.Role.LIVE;
    }

    private DatabaseRecord primary(DatabaseGroup group) {
        return ledger.record().database(group.primary()).orElseThrow();
    }
}

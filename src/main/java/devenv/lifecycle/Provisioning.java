package devenv.lifecycle;

import devenv.config.Config;
import devenv.config.Key;
import devenv.copy.Selection;
import devenv.database.migrate.MigrationSet;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.git.WorkingCopy;
import devenv.git.Worktree;
import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.provision.AppProcesses;
import devenv.provision.DatabaseGroup;
import devenv.provision.Databases;
import devenv.provision.DevScript;
import devenv.provision.GeneratedFiles;
import devenv.provision.IgnoredFiles;
import devenv.provision.MigrationCheck;
import devenv.provision.Ports;
import devenv.provision.ProjectCommands;
import devenv.provision.Rollback;
import devenv.provision.Services;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The steps that turn a checkout into an environment, and the account of what each did. {@link Up} orders them. */
final class Provisioning {
    private final Workspace workspace;
    private final Plan plan;
    private final Request.Options options;
    private final Ledger ledger;
    private final Config config;
    private final ProjectCommands commands;
    private final Approval approval;
    private final GeneratedFiles generatedFiles;
    private final Map<String, String> lines = new LinkedHashMap<>();
    private final List<String> brought = new ArrayList<>();
    private Supplier<List<DatabaseGroup>> groups;
    private Optional<Databases> databases = Optional.empty();
    private String start = "";

    Provisioning(Workspace workspace, Plan plan, Ledger ledger, Request.Options options) {
        this.workspace = workspace;
        this.plan = plan;
        this.options = options;
        this.ledger = ledger;
        this.config = workspace.settings().of(plan.record().directory());
        this.commands = new ProjectCommands(workspace, ledger, config);
        this.approval = new Approval(workspace, plan.record(), config, commands.all(), options.trust());
        this.generatedFiles = new GeneratedFiles(workspace, ledger, config);
        this.groups = () -> DatabaseGroup.of(config, plan.record(), workspace.reporter());
        lines.put("worktree", Preview.describe(workspace, plan));
    }

    void copyFiles(IgnoredFiles ignoredFiles, Rollback rollback) {
        Selection done = ignoredFiles.bring(config, rollback);
        // Every file is now in place, so the migrations can be read on another core.
        Supplier<List<DatabaseGroup>> read = groups;
        groups = Task.start(() -> {
            List<DatabaseGroup> all = read.get();
            generatedFiles.prepare();
            return all;
        })::join;
        brought.addAll(done.copies());
        done.links().forEach(link -> brought.add(link.replaceFirst("/$", "")));
        note("copied", done.copies());
        note("linked", done.links());
        if (plan.isNew() && !done.leftBehind().isEmpty()) {
            lines.put("left", Preview.names(done.leftBehind()) + " (large; [files] copy or link brings them)");
        }
    }

    void reservePorts() {
        Ports.reserve(workspace, ledger, config);
    }

    void createDatabases(Rollback rollback) {
        warnOfSparseMigrations();
        Optional<Checkout> source = Optional.ofNullable(options.dataFrom())
                .or(() -> config.text(Key.DATABASE_DATA_FROM).filter(any -> plan.isNew()))
                .map(workspace.checkouts()::resolve)
                .filter(checkout -> !checkout.path().equals(plan.record().directory()));
        databases = Databases.of(workspace, ledger, config, groups.get(), approval::server);
        databases.ifPresent(all -> all.provision(source, rollback));
        if (databases.isEmpty() && options.dataFrom() != null) {
            workspace
                    .reporter()
                    .warn("--data-from copies PostgreSQL databases only; [files] copy brings a SQLite file");
        }
    }

    void startServices(Rollback rollback) {
        if (!config.services().isEmpty() && approval.isGranted()) {
            note("services", Services.start(workspace, ledger.record(), config, rollback));
        }
    }

    void render() {
        // A Procfile that cannot be read is reported while there is still time to roll back.
        AppProcesses processes = new AppProcesses(workspace, config);
        start = processes.names().isEmpty() ? "" : DevScript.isProjectsOwn(config) ? "devenv run" : DevScript.NAME;
        config.apps().stream()
                .filter(app -> !Disk.exists(app.files().root()))
                .forEach(app -> workspace
                        .reporter()
                        .warn("[apps." + app.appName() + "] has no directory in this worktree; check its `path`"));
        note("rendered", generatedFiles.render(brought));
        processes.foreignRunnerWarning().ifPresent(workspace.reporter()::warn);
        config.withApps().forEach(app -> app.list(Key.WARNINGS).forEach(workspace.reporter()::warn));
    }

    void renderIfStale() {
        workspace.state().save(ledger.record());
        if (GeneratedFiles.areStale(workspace, ledger.record())) {
            render();
        }
    }

    void installHooks() {
        new MergeHooks(workspace).offer().ifPresent(line -> lines.put("hooks", line));
    }

    /** Says whether everything that was due has run. */
    boolean runCommands() {
        boolean setup = options.setup() == Request.Setup.ALWAYS || commands.setupIsDue();
        boolean due = setup || databases.filter(Databases::awaitsCommands).isPresent();
        if (!due || options.setup() == Request.Setup.NEVER || !approval.isGranted()) {
            approval.keepForLater();
            return !due;
        }
        if (setup) {
            note("setup", commands.setUp());
        }
        databases.ifPresent(Databases::runCommands);
        return true;
    }

    /** Only {@code up} moves a worktree: a shell that lacks DEVENV_DATABASE_URL must not do it by the way. */
    void requireSameServer() {
        String configured = approval.server().id();
        for (DatabaseRecord database : ledger.record().databasesInUse()) {
            if (database.role() == DatabaseRecord.Role.LIVE
                    && !database.server().equals(configured)) {
                throw new Failure(
                        ErrorCode.BAD_CONFIG,
                        database.name() + " is on " + database.server() + ", but the settings now name " + configured,
                        "set DEVENV_DATABASE_URL or [database] as before; or move the worktree with `devenv up "
                                + ledger.record().id() + "`");
            }
        }
    }

    /** Applies what is pending, whatever the record says, and returns an account of the databases. */
    String migrate(boolean outOfOrder) {
        databases = Databases.of(workspace, ledger, config, groups.get(), approval::server);
        databases.ifPresent(all -> all.migrate(outOfOrder));
        renderIfStale();
        requireCommands();
        return databases.map(Databases::summary).orElse("");
    }

    /** Runs them, and fails if the databases still need one. */
    void requireCommands() {
        if (!runCommands() && databases.filter(Databases::awaitsCommands).isPresent()) {
            throw new Failure(
                    ErrorCode.UNTRUSTED, "the migrate command did not run", "read the branch, then add --trust");
        }
    }

    Outcome finish() {
        Checkout checkout = Checkout.of(ledger.record(), plan.result());
        if (!plan.startsFreshFrom(workspace.settings().mergeTargets(null))) {
            new MigrationCheck(workspace, workspace.checkouts()::all)
                    .problems(checkout, ledger.record().rendering().migrations().directories())
                    .forEach(workspace.reporter()::warn);
        }
        databases.ifPresent(all -> {
            lines.put("databases", all.summary());
            all.prepareSpares();
        });
        return new Outcome(checkout, lines, start);
    }

    private void warnOfSparseMigrations() {
        if (Worktree.adminOf(plan.record().directory())
                .filter(admin -> Disk.exists(admin.resolve("info/sparse-checkout")))
                .isEmpty()) {
            return;
        }
        for (Config app : config.withApps()) {
            Path root = app.files().root();
            if (app.usesPostgres() && Disk.exists(root)) {
                new WorkingCopy(workspace.repository().git(), root)
                        .leftOut(MigrationSet.sources(app, workspace.reporter())).stream()
                                .findFirst()
                                .ifPresent(
                                        name -> workspace
                                                .reporter()
                                                .warn(
                                                        "the sparse checkout leaves out migrations, such as " + name
                                                                + ", so the databases lack them; add their directory with `git sparse-checkout add`, then run `devenv up`"));
            }
        }
    }

    private void note(String heading, List<String> names) {
        if (!names.isEmpty()) {
            lines.put(heading, Preview.names(names));
        }
    }
}

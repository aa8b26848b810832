package devenv.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import devenv.config.Config;
import devenv.config.Key;
import devenv.copy.Selection;
import devenv.database.server.Server;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.git.Worktree;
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
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Trust;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The steps that turn a checkout into an environment, and the account of what each did. {@link Up} orders them. */
final class Provisioning {
    private final Workspace workspace;
    private final Plan plan;
    private final Request.Options options;
    private final Ledger ledger;
    private final IgnoredFiles ignoredFiles;
    private final Map<String, String> lines = new LinkedHashMap<>();
    private final List<String> brought = new ArrayList<>();
    private Optional<Databases> databases = Optional.empty();
    private Optional<Boolean> trusted = Optional.empty();
    private @Nullable Config config;
    private @Nullable Task<List<DatabaseGroup>> groups;
    private @Nullable GeneratedFiles generatedFiles;
    private @Nullable AppProcesses processes;

    Provisioning(Workspace workspace, Plan plan, Request.Options options) {
        this.workspace = workspace;
        this.plan = plan;
        this.options = options;
        this.ledger = new Ledger(workspace.state(), plan.record());
        this.ignoredFiles = new IgnoredFiles(workspace);
        lines.put("worktree", Preview.describe(workspace, plan));
        if (plan.addsWorktree()) {
            Task.run(this::connectEarly);
        }
    }

    void copyFiles(Rollback rollback) {
        Selection done = ignoredFiles.bring(config(), rollback);
        brought.addAll(done.copies());
        done.links().forEach(link -> brought.add(link.replaceFirst("/$", "")));
        note("copied", done.copies());
        note("linked", done.links());
        if (plan.isNew() && !done.leftBehind().isEmpty()) {
            lines.put("left", Preview.names(done.leftBehind()) + " (large; [files] copy or link brings them)");
        }
    }

    void reservePorts() {
        // Migrations are read, and templates compiled, on other cores meanwhile.
        groups();
        generatedFiles();
        Ports.reserve(workspace, ledger, config());
    }

    void createDatabases(Rollback rollback) {
        Optional<Checkout> source = Optional.ofNullable(options.dataFrom())
                .or(() -> config().text(Key.DATABASE_DATA_FROM).filter(any -> plan.isNew()))
                .map(workspace.checkouts()::resolve)
                .filter(checkout -> !checkout.path().equals(plan.record().directory()));

        databases = Databases.of(workspace, ledger, config(), groups().join(), this::server);
        databases.ifPresent(all -> all.provision(source, rollback));
    }

    void startServices(Rollback rollback) {
        if (!config().services().isEmpty() && isTrusted()) {
            note("services", Services.start(workspace, ledger.record(), config(), rollback));
        }
    }

    void render() {
        // A Procfile that cannot be read is reported while there is still time to roll back.
        processes = new AppProcesses(workspace, config());
        note("rendered", generatedFiles().render(brought));
    }

    void renderIfStale() {
        ledger.update(UnaryOperator.identity());
        if (GeneratedFiles.areStale(workspace, ledger.record())) {
            render();
        }
    }

    /** Applies what is pending, whatever the record says, and returns an account of the databases. */
    String migrate(boolean outOfOrder) {
        databases = Databases.of(workspace, ledger, config(), groups().join(), this::server);
        databases.ifPresent(all -> all.migrate(outOfOrder));
        renderIfStale();
        runCommands();
        if (trusted.equals(Optional.of(false))
                && databases.filter(Databases::awaitsCommands).isPresent()) {
            throw new Failure(
                    ErrorCode.UNTRUSTED, "the migrate command did not run", "read the branch, then add --trust");
        }
        return databases.map(Databases::summary).orElse("");
    }

    void installHooks() {
        new MergeHooks(workspace).offer().ifPresent(line -> lines.put("hooks", line));
    }

    void runCommands() {
        ProjectCommands commands = new ProjectCommands(workspace, ledger, config());
        boolean setup = options.setup() == Request.Setup.ALWAYS || commands.setupIsDue();
        if (options.setup() == Request.Setup.NEVER
                || !(setup || databases.filter(Databases::awaitsCommands).isPresent())
                || !isTrusted()) {
            return;
        }
        if (setup) {
            note("setup", commands.setUp());
        }
        databases.ifPresent(Databases::runCommands);
    }

    Outcome finish() {
        WorktreeRecord record = ledger.record();
        Checkout checkout = Checkout.of(record, worktree());
        AppProcesses processes = requireNonNull(this.processes);
        Stream.of(
                        config().withApps().stream().flatMap(app -> app.list(Key.WARNINGS).stream()),
                        processes.foreignRunnerWarning().stream(),
                        migrationProblems(checkout).stream())
                .flatMap(warnings -> warnings)
                .forEach(workspace.reporter()::warn);
        if (plan.isNew()
                && trusted.isEmpty()
                && !new ProjectCommands(workspace, ledger, config()).all().isEmpty()) {
            new Trust(workspace).allowsUnasked(record);
        }
        databases.ifPresent(all -> {
            lines.put("databases", all.summary());
            all.prepareSpares();
        });
        return new Outcome(
                checkout,
                lines,
                processes.names().isEmpty() ? "" : DevScript.isProjectsOwn(config()) ? "devenv run" : DevScript.NAME);
    }

    /** While git checks out. A failure here is met again, and reported, when the connection is needed. */
    private void connectEarly() {
        Server server = workspace.servers().configured(workspace.settings().main());
        if (workspace.settings().main().usesPostgres() && !server.isShared() && server.isRunning()) {
            workspace.catalog(server);
        }
    }

    private List<String> migrationProblems(Checkout checkout) {
        boolean justBranched = plan.newBranch().filter(List::isEmpty).isPresent()
                && workspace
                        .settings()
                        .mergeTargets(null)
                        .contains(plan.record().origin().base());
        return justBranched
                ? List.of()
                : new MigrationCheck(workspace, workspace.checkouts()::all)
                        .problems(
                                checkout,
                                ledger.record().rendering().migrations().directories());
    }

    /** Read once the files are there. */
    private Config config() {
        if (config == null) {
            config = workspace.settings().of(plan.record().directory());
        }
        return config;
    }

    private Task<List<DatabaseGroup>> groups() {
        Config settled = config();
        if (groups == null) {
            groups = Task.start(() -> DatabaseGroup.of(settled, workspace.reporter()));
        }
        return groups;
    }

    private GeneratedFiles generatedFiles() {
        if (generatedFiles == null) {
            generatedFiles = new GeneratedFiles(workspace, ledger, config());
        }
        return generatedFiles;
    }

    /** A branch may name another image or host only if it is trusted. */
    private Server server() {
        return workspace
                .servers()
                .configured(
                        namesOwnServer() && isTrusted()
                                ? config()
                                : workspace.settings().main());
    }

    private boolean namesOwnServer() {
        return Stream.of(Key.DATABASE_PROVIDER, Key.DATABASE_URL, Key.DATABASE_IMAGE)
                .anyMatch(key ->
                        !config().text(key).equals(workspace.settings().main().text(key)));
    }

    private boolean isTrusted() {
        if (trusted.isEmpty()) {
            List<String> effects = new ArrayList<>(new ProjectCommands(workspace, ledger, config()).all());
            config().services().forEach(service -> effects.add("the container " + service.image()));
            if (namesOwnServer()) {
                effects.add("its databases on "
                        + config().text(Key.DATABASE_URL)
                                .or(() -> config().text(Key.DATABASE_IMAGE))
                                .orElse("another server"));
            }
            trusted = Optional.of(new Trust(workspace).allows(ledger.record(), effects, options.trust()));
        }
        return trusted.get();
    }

    private Worktree worktree() {
        Path path = plan.record().directory();
        return requireNonNullElse(
                plan.worktree(),
                new Worktree(
                        path,
                        Worktree.adminOf(path).orElseThrow(),
                        plan.commit(),
                        plan.record().origin().branch(),
                        null));
    }

    private void note(String heading, List<String> names) {
        if (!names.isEmpty()) {
            lines.put(heading, Preview.names(names));
        }
    }
}

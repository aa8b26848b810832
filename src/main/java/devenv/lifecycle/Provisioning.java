package devenv.lifecycle;

import static java.util.Objects.requireNonNullElse;

import devenv.app.ProjectCommands;
import devenv.config.Key;
import devenv.copy.Patterns;
import devenv.copy.Selection;
import devenv.environment.DevScript;
import devenv.environment.IgnoredFiles;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.git.WorkingCopy;
import devenv.git.Worktree;
import devenv.platform.Disk;
import devenv.project.App;
import devenv.project.Gap;
import devenv.project.Migration;
import devenv.project.Project;
import devenv.project.Start;
import devenv.report.Readiness;
import devenv.report.Report;
import devenv.resource.Resource;
import devenv.resource.database.MigrationCheck;
import devenv.resource.sqlite.Sqlite;
import devenv.state.RecordWriter;
import devenv.state.Rollback;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The steps that turn a checkout into an environment, and the account of what each did. {@link Up} orders them. */
final class Provisioning {
    private final Workspace workspace;
    private final Plan plan;
    private final Request.Options options;
    private final RecordWriter writer;
    private final Project project;
    private final Resources resources;
    private final ProjectCommands commands;
    private final Approval approval;
    private final Renderings renderings;
    private final Map<String, String> lines = new LinkedHashMap<>();
    private final List<String> brought = new ArrayList<>();
    private boolean copiedPackages;

    Provisioning(Workspace workspace, Plan plan, RecordWriter writer, Request.Options options) {
        this.workspace = workspace;
        this.plan = plan;
        this.options = options;
        this.writer = writer;
        this.project = workspace.projects().of(plan.record());
        this.resources = new Resources(workspace);
        this.commands =
                new ProjectCommands(project, writer, resources::addresses, workspace.host(), workspace.reporter());
        this.approval =
                new Approval(workspace, plan.record(), project.config(), ProjectCommands.all(project), options.trust());
        this.renderings = new Renderings(workspace, project);
        lines.put("worktree", Preview.describe(workspace, plan));
    }

    void copyFiles(IgnoredFiles ignoredFiles, Rollback rollback) {
        Selection done = ignoredFiles.bring(project, rollback);
        copiedPackages =
                done.copies().stream().anyMatch(new Patterns(project.setup().copies())::match);
        // Every file but the packages is now in place, so what the later steps read can be read on another core.
        resources.all().forEach(resource -> resource.prepare(plan.record(), project));
        renderings.prepare();
        brought.addAll(done.copies());
        done.links().forEach(link -> brought.add(link.replaceFirst("/$", "")));
        note("copied", done.copies());
        note("linked", done.links());
        if (plan.isNew() && !done.leftBehind().isEmpty()) {
            lines.put("left", Preview.names(done.leftBehind()) + " (large; [files] copy or link brings them)");
        }
    }

    void ensureResources(Rollback rollback) {
        warnOfSparseMigrations();
        Resource.Request request = request(rollback);
        resources.all().forEach(resource -> resource.ensure(request));
        resources.all().forEach(Resource::awaitReady);
        if (options.dataFrom() != null
                && writer.record().databasesInUse().isEmpty()
                && Sqlite.appsOf(project).isEmpty()) {
            workspace.reporter().warn("--data-from has nothing to copy, since devenv keeps no database for this app");
        }
    }

    void createDatabases(Rollback rollback) {
        Resource.Request request = request(rollback);
        resources.databases().ensure(request);
        resources.sqlite().ensure(request);
    }

    void render() {
        note("rendered", renderings.write(writer, resources.addresses(writer.record()), brought));
        renderings.warn();
    }

    void renderIfStale() {
        workspace.state().save(writer.record());
        if (resources.haveMoved(writer.record())) {
            render();
        }
    }

    Project project() {
        return project;
    }

    void installHooks() {
        new MergeHooks(workspace).offer().ifPresent(line -> lines.put("hooks", line));
    }

    /** Says whether everything that was due has run. */
    boolean runCommands() {
        resources.all().forEach(Resource::afterRendering);
        boolean setup = options.setup() == Request.Setup.ALWAYS || ProjectCommands.setupIsDue(project, writer.record());
        boolean due = setup || awaitsCommands();
        if (!due || options.setup() == Request.Setup.NEVER || !approval.isGranted()) {
            approval.keepForLater();
            return !due;
        }
        if (setup) {
            note("setup", commands.setUp(copiedPackages && options.setup() != Request.Setup.ALWAYS));
        }
        resources.all().forEach(resource -> resource.runCommands(commands::migrate));
        return true;
    }

    void requireSameServer() {
        resources.databases().requireSameServer(request(new Rollback()));
    }

    /** Applies what is pending, whatever the record says, and returns an account of the databases. */
    String migrate(boolean outOfOrder) {
        Map<String, String> before =
                requireNonNullElse(writer.record().rendering().migrated(), Map.of());
        resources.databases().migrate(request(new Rollback()), outOfOrder);
        resources.sqlite().migrate(request(new Rollback()), outOfOrder);
        renderIfStale();
        requireCommands();
        List<Gap> gaps = new Readiness(project, writer.record())
                .now(true).gaps().stream()
                        .filter(gap -> gap.code() == Gap.Code.NOT_MIGRATED)
                        .toList();
        gaps.forEach(gap -> workspace.reporter().warn(gap.message() + "; " + gap.fix()));
        boolean applied = project.all().stream()
                .anyMatch(app -> app.migration().byCommand()
                        || !app.migration().directories().isEmpty());
        String verdict = !gaps.isEmpty()
                ? "Not migrated: "
                : applied
                        ? (before.equals(writer.record().rendering().migrated()) ? "Up to date: " : "Migrated: ")
                        : project.all().stream().anyMatch(app -> app.migration().exists())
                                ? "The app migrates as it starts: "
                                : "No migration tool was found: ";
        return verdict
                + Stream.of(resources.databases().summary(), resources.sqlite().summary())
                        .filter(text -> !text.isEmpty())
                        .collect(Collectors.joining(", "));
    }

    /** Runs them, and fails if the databases still need one. */
    void requireCommands() {
        if (!runCommands() && awaitsCommands()) {
            throw new Failure(
                    ErrorCode.UNTRUSTED, "the migrate command did not run", "read the branch, then add --trust");
        }
    }

    Outcome finish() {
        Checkout checkout = Checkout.of(writer.record(), plan.result());
        if (!plan.startsFreshFrom(workspace.settings().mergeTargets(null))) {
            new MigrationCheck(workspace.repository(), workspace.settings(), workspace.checkouts()::all)
                    .problems(checkout, writer.record().rendering().migrations().directories())
                    .forEach(workspace.reporter()::warn);
        }
        Report report =
                resources.completing(new Readiness(project, writer.record()).now(false), writer.record(), project);
        resources.all().forEach(resource -> lines.putAll(resource.finish()));
        boolean starts =
                project.started().stream().anyMatch(app -> !app.processes().isEmpty());
        return new Outcome(
                checkout,
                lines,
                !starts ? "" : Start.hasOwnScript(project.config()) ? "devenv run" : DevScript.NAME,
                report);
    }

    private boolean awaitsCommands() {
        return resources.all().stream().anyMatch(Resource::awaitsCommands);
    }

    private Resource.Request request(Rollback rollback) {
        Optional<Checkout> source = Optional.ofNullable(options.dataFrom())
                .or(() -> project.config().text(Key.DATABASE_DATA_FROM).filter(any -> plan.isNew()))
                .map(workspace.checkouts()::resolve)
                .filter(checkout -> !checkout.path().equals(plan.record().directory()));
        return new Resource.Request(
                project, writer, rollback, approval::isGranted, approval::allowsSql, approval::server, source, brought);
    }

    private void warnOfSparseMigrations() {
        if (Worktree.adminOf(plan.record().directory())
                .filter(admin -> Disk.exists(admin.resolve("info/sparse-checkout")))
                .isEmpty()) {
            return;
        }
        for (App app : project.all()) {
            Path root = app.config().files().root();
            Migration migration = app.migration();
            if (app.config().getsDatabases() && Disk.exists(root)) {
                new WorkingCopy(workspace.repository().git(), root)
                                .leftOut(
                                        migration.byCommand()
                                                ? migration.inputs()
                                                : migration.locations().paths())
                                .stream()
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

    void note(String heading, List<String> names) {
        if (!names.isEmpty()) {
            lines.put(heading, Preview.names(names));
        }
    }
}

package devenv.report;

import devenv.address.Kind;
import devenv.app.ProjectCommands;
import devenv.config.Key;
import devenv.database.migrate.Extensions;
import devenv.database.server.Images;
import devenv.database.server.Servers;
import devenv.environment.Draft;
import devenv.environment.Submodules;
import devenv.platform.Disk;
import devenv.process.Procfile;
import devenv.project.App;
import devenv.project.AppProcess;
import devenv.project.ComposeService;
import devenv.project.Gap;
import devenv.project.Migration;
import devenv.project.Project;
import devenv.project.Use;
import devenv.resource.sqlite.Sqlite;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import devenv.text.ShellText;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Works out a worktree's report. Ready means installed, migrated, startable, and sharing nothing but by the user's choice. */
public final class Readiness {

    private final Project project;
    private final WorktreeRecord record;

    public Readiness(Project project, WorktreeRecord record) {
        this.project = project;
        this.record = record;
    }

    /**
     * As it stands.
     *
     * @param knownMigrated whether the database itself has shown that it lacks no Flyway migration
     */
    public Report now(boolean knownMigrated) {
        List<Gap> pending = new ArrayList<>(missingSubmodules());
        setupGap().ifPresent(pending::add);
        for (App app : project.all()) {
            if (awaitsMigration(app) && !(knownMigrated && !app.migration().byCommand())) {
                pending.add(unmigrated(app));
            }
        }
        return report(path -> TextFile.readIfText(record.directory().resolve(path)), pending);
    }

    /**
     * As it would be with these files written, if every command succeeded.
     *
     * @param runsCommands whether the project's commands would run at all
     */
    public Report planned(Draft draft, boolean runsCommands) {
        List<Gap> pending = new ArrayList<>();
        if (!runsCommands) {
            setupGap().ifPresent(pending::add);
            project.all().stream()
                    .filter(app -> app.migration().byCommand() && awaitsMigration(app))
                    .forEach(app -> pending.add(unmigrated(app)));
        }
        Path files = project.config().files().root();
        return report(
                path -> Optional.ofNullable(draft.texts().get(path)).or(() -> TextFile.readIfText(files.resolve(path))),
                pending);
    }

    private Report report(Function<String, Optional<String>> texts, List<Gap> pending) {
        Sharing sharing = new Sharing(project, record, texts);
        Set<Gap> gaps = new LinkedHashSet<>(project.faults());
        project.all().forEach(app -> gaps.addAll(app.gaps()));
        gaps.addAll(pending);
        project.all().stream()
                .filter(app -> app.config().getsDatabases() && isOnEmbeddedServer() && awaitsMigration(app))
                .forEach(app -> extensionGap(app).ifPresent(gaps::add));
        project.all().forEach(app -> refusedMigration(app).ifPresent(gaps::add));
        startGap().ifPresent(gaps::add);
        gaps.addAll(sharing.gaps());
        if (usesOnlyItsUsersDatabase()) {
            gaps.removeIf(gap -> gap.code() == Gap.Code.NOT_MIGRATED);
        }
        return new Report(project.servers().stream().map(this::summary).toList(), sharing.rows(), List.copyOf(gaps));
    }

    private Report.AppSummary summary(App app) {
        App owner = project.migratorOf(app);
        Migration migration = owner.migration();
        String command = owner.equals(app) || !migration.byCommand()
                ? migration.command()
                : "cd "
                        + ShellText.posix(Disk.relative(
                                app.config().files().root(),
                                owner.config().files().root())) + " && " + migration.command();
        App starter = project.startsFromRoot() && app.equals(project.servers().get(0)) ? project.root() : app;
        return new Report.AppSummary(
                app.name().isEmpty() ? record.project() : app.name(),
                app.path().isEmpty() ? "." : app.path(),
                app.framework(),
                app.packages(),
                record.ports().of(project.portName(app)),
                app.engine().map(Kind::engine).orElse("none"),
                migration.exists() ? migration.tool() : null,
                migration.byCommand() && owner.config().flag(Key.DATABASE_ISOLATED, true) ? command : null,
                starter.processes().stream()
                        .filter(AppProcess::web)
                        .findFirst()
                        .map(web -> Procfile.withPort(web.command(), "$PORT"))
                        .orElse(null),
                app.role() == App.Role.COMPANION);
    }

    private Optional<Gap> setupGap() {
        // The first release hashed other things, so its records only show that setup ran at some time.
        boolean ranLongAgo =
                record.rendering().migrated() == null && !record.setup().isEmpty();
        if (!ProjectCommands.setupIsDue(project, record)) {
            return Optional.empty();
        }
        String fix = "run `devenv up " + record.id() + "`";
        if (record.setup().equals(ProjectCommands.FAILED)) {
            return Optional.of(new Gap(Gap.Code.SETUP_FAILED, "a setup command failed", "mend its cause, and " + fix));
        }
        String message = record.setup().isEmpty()
                ? "the setup commands have not run"
                : "the setup commands have not run since their inputs changed";
        return Optional.of(new Gap(
                        Gap.Code.SETUP_PENDING,
                        message,
                        record.origin().foreign()
                                ? "read the branch, then run `devenv up " + record.id() + " --trust`"
                                : fix))
                .filter(any -> !ranLongAgo);
    }

    /** One that main has not cloned either is not needed. */
    private List<Gap> missingSubmodules() {
        Path main = project.config().mainFiles().root();
        return Submodules.in(record.directory()).stream()
                .filter(path -> !Disk.exists(record.directory().resolve(path).resolve(".git"))
                        && Disk.exists(record.directory().resolve(path))
                        && Disk.exists(main.resolve(path).resolve(".git")))
                .map(path -> new Gap(
                        Gap.Code.SETUP_FAILED,
                        "the submodule " + path + " is not there",
                        "run `git submodule update --init --recursive` in " + record.path()))
                .toList();
    }

    private static Optional<Gap> extensionGap(App app) {
        return app.extensions().entrySet().stream()
                .findFirst()
                .map(first -> new Gap(
                        Gap.Code.NOT_MIGRATED,
                        first.getValue() + " needs the extension " + first.getKey()
                                + ", which the embedded PostgreSQL lacks",
                        Extensions.advice(first.getKey()),
                        List.of("database.image = \""
                                + Images.having(first.getKey()).orElse("…") + "\""),
                        ""));
    }

    private Gap unmigrated(App app) {
        return new Gap(
                Gap.Code.NOT_MIGRATED,
                "the database of " + app.title() + " has not had all of its migrations from devenv",
                "run `devenv db migrate " + record.id() + "`");
    }

    private boolean awaitsMigration(App app) {
        Migration migration = app.migration();
        Map<String, String> migrated = record.rendering().migrated();
        boolean applies = (app.config().getsDatabases() || Sqlite.migrates(app, record))
                && (migration.byCommand()
                        ? app.config().flag(Key.DATABASE_ISOLATED, true)
                        : !migration.directories().isEmpty());
        return applies
                && migrated != null
                && !migration.fingerprint(app.config().files()).equals(migrated.get(app.name()));
    }

    private Optional<Gap> refusedMigration(App app) {
        boolean accepted = app.uses().stream()
                        .anyMatch(use -> use.fate() == Use.Fate.ACCEPTED
                                && use.connection().kind().isDatabase())
                || app.engine()
                        .filter(kind -> app.config().list(Key.ISOLATION_SHARE).contains(kind.id()))
                        .isPresent();
        boolean served = app.config().getsDatabases()
                || app.engine()
                        .filter(kind -> kind == Kind.POSTGRESQL || kind == Kind.SQLITE)
                        .isPresent();
        boolean refused = app.migration().byCommand()
                ? !app.config().flag(Key.DATABASE_ISOLATED, true)
                        || app.engine()
                                .filter(kind -> !served && !kind.isServerless())
                                .isPresent()
                : !app.migration().directories().isEmpty()
                        && !app.config().flag(Key.MIGRATE_AT_START, false)
                        && app.engine().isPresent()
                        && !served;
        if (!refused || accepted || record.identity().isMain()) {
            return Optional.empty();
        }
        boolean inCompose = app.uses().stream()
                .filter(use -> use.connection().kind().isDatabase())
                .anyMatch(use -> project.composeServiceOf(use.connection())
                        .filter(ComposeService::needed)
                        .isPresent());
        if (inCompose) {
            return Optional.of(new Gap(
                    Gap.Code.NOT_MIGRATED,
                    "the database of " + app.title()
                            + " is in this worktree's Compose project, and devenv does not migrate it",
                    "once `devenv run` has started it, run `devenv exec -- "
                            + (app.migration().byCommand() ? app.migration().command() : "YOUR MIGRATIONS") + "`"));
        }
        String reason = app.refusal().isEmpty() ? "devenv has not given it a database of its own" : app.refusal();
        return Optional.of(new Gap(
                Gap.Code.NOT_MIGRATED,
                "the migrations of " + app.title() + " did not run, since " + reason,
                "once the database is this worktree's own, run `devenv up` or the migrations yourself"));
    }

    private Optional<Gap> startGap() {
        if (project.started().stream().anyMatch(app -> !app.processes().isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new Gap(
                Gap.Code.NO_START_COMMAND,
                "devenv found no command that starts the app",
                "set [commands] dev in devenv.toml, or add a Procfile.dev",
                List.of("commands.dev = \"my-server --port $PORT\""),
                ""));
    }

    private boolean isOnEmbeddedServer() {
        return record.database(DatabaseRecord.DEVELOPMENT)
                .filter(database -> Servers.isEmbedded(database.server()))
                .isPresent();
    }

    /** devenv never migrates a database that it did not make. */
    private boolean usesOnlyItsUsersDatabase() {
        return record.database(DatabaseRecord.DEVELOPMENT)
                .filter(database -> database.role() == DatabaseRecord.Role.ADOPTED)
                .isPresent();
    }
}

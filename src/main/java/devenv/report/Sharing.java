package devenv.report;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.config.Config;
import devenv.config.Key;
import devenv.database.server.Servers;
import devenv.envfile.EnvFile;
import devenv.platform.Disk;
import devenv.project.App;
import devenv.project.AppEnv;
import devenv.project.ComposeProject;
import devenv.project.ComposeService;
import devenv.project.Exposure;
import devenv.project.Gap;
import devenv.project.Project;
import devenv.project.RedisUse;
import devenv.project.Use;
import devenv.resource.sqlite.Sqlite;
import devenv.state.DatabaseRecord;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Holds each connection and port of a project against what the worktree was really given, and says whose it is. */
final class Sharing {
    private static final Set<Kind> NAMED_IN_REPORTS = Set.of(Kind.POSTGRESQL, Kind.MYSQL, Kind.SQLITE, Kind.REDIS);

    private final Project project;
    private final WorktreeRecord record;
    private final Function<String, Optional<String>> texts;
    private final IsolationTable table;

    /** @param texts what each file of the worktree holds, or will hold */
    Sharing(Project project, WorktreeRecord record, Function<String, Optional<String>> texts) {
        this.project = project;
        this.record = record;
        this.texts = texts;
        this.table = new IsolationTable(record.identity().isMain());
        Overrides overrides = new Overrides(record, texts);
        // An app knows more of a line in the root's env file than the root does.
        List<App> apps = project.all().stream()
                .sorted(Comparator.comparing(
                        app -> app.role() == App.Role.ROOT || app.engine().isEmpty()))
                .toList();
        for (App app : apps) {
            app.uses().forEach(use -> judge(app, use));
            app.exposures().forEach(exposure -> table.expose(app, exposure));
            overrides.byDirenv(app).forEach(exposure -> table.expose(app, exposure));
            overrides.ofRedisIndex(app).forEach(exposure -> table.expose(app, exposure));
        }
        for (ComposeProject compose : project.compose()) {
            overrides
                    .ofCompose(compose)
                    .ifPresentOrElse(
                            exposure -> table.expose(project.root(), exposure),
                            () -> table.own(
                                    "compose",
                                    "",
                                    compose.pathOf(compose.files().get(0))));
        }
        project.exposures().forEach(exposure -> table.expose(project.root(), exposure));
        record.database(DatabaseRecord.DEVELOPMENT).ifPresent(database -> {
            String kind = Servers.engineOf(database.server()).id();
            if (table.rows().stream().noneMatch(row -> row.kind().equals(kind))) {
                table.own(kind, database.name(), "DATABASE_URL");
            }
        });
        project.servers().forEach(this::judgePort);
    }

    List<Report.Isolation> rows() {
        return table.rows();
    }

    List<Gap> gaps() {
        return table.gaps();
    }

    private void judge(App app, Use use) {
        Connection written = use.connection();
        if (!written.leadsSomewhere() && (written.origin().isVariable() || written.isForTests())) {
            return;
        }
        Connection given = written.under(inFiles(app, written, true)).under(variablesOf(app, written.isForTests()));
        String kind = NAMED_IN_REPORTS.contains(written.kind()) ? written.kind().id() : "other";
        String source = written.origin().source();
        Optional<ComposeService> service = project.composeServiceOf(written);
        Optional<RedisUse> redis = RedisUse.of(project, app).stream()
                .filter(one -> one.connection() == written)
                .findFirst();
        if (use.fate() == Use.Fate.ACCEPTED
                || (use.fate() == Use.Fate.SHARED
                        && service.filter(ComposeService::shared).isPresent()
                        && !app.derives(written))) {
            table.accepted(kind, written.address().toString(), source);
        } else if (use.moves()) {
            judgeMoved(app, written, given);
        } else if (use.fate() == Use.Fate.LOCAL) {
            judgeFile(app, kind, given, source);
        } else if (redis.isPresent()) {
            judgeRedis(app, redis.get());
        } else if (record.owns(given.address().name())) {
            table.own(kind, given.address().name(), source);
        } else if (app.derives(written)
                || (service.isPresent() && !written.address().isLocal())) {
            table.own(kind, given.address().toString(), source);
        } else if (isOnOwnPort(given)) {
            judgeFileOf(app, kind, written, given.address().toString());
        } else {
            boolean served = written.kind() == Kind.POSTGRESQL
                    || (app.config().getsDatabases() && app.sqlEngine().id().equals(kind));
            table.shared(
                    kind, written, Wording.ofShared(written, served), Wording.fixOfShared(written, served, service));
        }
    }

    private void judgeRedis(App app, RedisUse use) {
        Connection written = use.connection();
        int port = record.ports().of(use.portName(false));
        if (use.way() == RedisUse.Way.NONE || port == 0) {
            table.shared(
                    Kind.REDIS.id(), written, Wording.ofShared(written, false), Wording.fixOfRedis(use, record.id()));
        } else if (!written.isForTests()) {
            judgeFileOf(app, Kind.REDIS.id(), written, "127.0.0.1:" + port);
        }
    }

    /** Its variables lead to the worktree's server. An app that devenv did not start has only its file to go by. */
    private void judgeFileOf(App app, String kind, Connection written, String place) {
        Connection inFile = written.under(inFiles(app, written, app.config().is(Key.DOTENV_READS, "all")));
        if (written.origin().isInEnvFile()
                && !written.lacksPortKey()
                && inFile.leadsSomewhere()
                && !isOnOwnPort(inFile)) {
            leftInFile(kind, written, "server");
        } else {
            table.own(kind, place, written.origin().source());
        }
    }

    private void leftInFile(String kind, Connection written, String what) {
        Setting origin = written.origin();
        boolean ours = record.rendering().files().containsKey(origin.file());
        table.shared(
                kind,
                written,
                Wording.names(origin) + " names main's " + what + (ours ? "" : ", and git tracks that file")
                        + ", so whatever is not started by devenv, such as a plain test run, uses it",
                ours
                        ? "run `devenv up " + record.id() + "`"
                        : "run `git rm --cached " + origin.file()
                                + "` and ignore it; until then, use bin/dev and `devenv exec`");
    }

    private boolean isOnOwnPort(Connection connection) {
        return connection.address().isLocal()
                && record.ports().named().containsValue(connection.address().port());
    }

    private void judgeMoved(App app, Connection written, Connection given) {
        Config config = app.config();
        String kind = written.kind().id();
        Setting origin = written.origin();
        boolean vouchedFor = config.isChosen(Key.DATABASE_ISOLATED) && config.flag(Key.DATABASE_ISOLATED, true);
        boolean guarded = config.flag(Key.SETTINGS_GUARDED, false)
                && (!origin.isVariable() || origin.key().equals("DATABASE_URL"));
        String name = given.address().name();
        if (vouchedFor || guarded || app.derives(written)) {
            table.own(
                    kind,
                    record.database(written.isForTests() ? DatabaseRecord.TEST : DatabaseRecord.DEVELOPMENT)
                            .map(DatabaseRecord::name)
                            .orElse(name),
                    origin.source());
        } else if (written.obstacle().isPresent()) {
            Setting fixed = written.obstacle().get();
            table.shared(
                    kind,
                    written,
                    fixed.source() + " fixes the connection, so worktrees share its database",
                    "do not fix the database's name, server or user there, but read DATABASE_URL");
        } else if (!name.isEmpty() && !record.owns(name)) {
            table.shared(
                    kind,
                    written,
                    Wording.names(origin) + " names a database that worktrees share",
                    config.table(Key.ENV).containsKey(origin.variable())
                            ? "derive it from {{ db.* }} under [env]"
                            : "run `devenv up " + record.id() + "`");
        } else if (origin.isInEnvFile()
                && !name.isEmpty()
                && !record.owns(written.under(inFiles(app, written, config.is(Key.DOTENV_READS, "all")))
                        .address()
                        .name())) {
            leftInFile(kind, written, "database");
        } else if (!name.isEmpty()) {
            table.own(kind, name, origin.source());
        }
    }

    private void judgeFile(App app, String kind, Connection given, String source) {
        String file = given.address().name();
        boolean outside = (file.startsWith("/") || file.startsWith("~"))
                && !file.startsWith(record.path() + "/")
                && !given.origin().computed();
        Optional<Path> shared =
                given.kind() == Kind.SQLITE && !given.isForTests() && !file.startsWith(record.path() + "/")
                        ? Sqlite.sharedFile(app, record)
                        : Optional.empty();
        if (outside && !record.owns(file)) {
            table.shared(
                    kind,
                    given,
                    source + " names a file by its absolute path, so worktrees share it",
                    "make the path relative to the project");
        } else if (shared.isPresent()) {
            table.expose(
                    app,
                    new Exposure(
                            kind,
                            true,
                            source,
                            source + " leads out of the worktree, to " + Disk.real(shared.get())
                                    + ", so worktrees share it and devenv does not migrate it",
                            "keep the file inside the project, behind no link",
                            List.of()));
        } else if (!given.isForTests()) {
            table.own(kind, given.kind() == Kind.MEMORY ? "in memory" : file, source);
        }
    }

    /** What a line's file now says, and with {@code layered} the app's stronger files too. */
    private Map<String, String> inFiles(App app, Connection connection, boolean layered) {
        String origin = connection.origin().file();
        Map<String, EnvFile> files = new LinkedHashMap<>();
        List<String> names = app.config().list(connection.isForTests() ? Key.DOTENV_TEST_FILES : Key.DOTENV_FILES);
        String directory = origin.substring(0, origin.lastIndexOf('/') + 1);
        Stream<String> stronger = names.stream()
                .map(directory::concat)
                .dropWhile(path -> !path.equals(origin))
                .filter(any -> layered);
        Stream.concat(Stream.of(origin), stronger)
                .filter(any -> connection.origin().isInEnvFile())
                .forEach(path -> texts.apply(path)
                        .ifPresent(text -> files.put(
                                path, new EnvFile(text, path, app.config().dialect()))));
        return new AppEnv(files).values();
    }

    private Map<String, String> variablesOf(App app, boolean test) {
        Rendering.Variables variables = record.rendering().apps().get(app.name());
        return variables == null ? Map.of() : test ? variables.test() : variables.development();
    }

    private void judgePort(App app) {
        FixedAddresses.of(project, app).forEach(exposure -> table.expose(app, exposure));
        project.listenersOf(app).forEach(listener -> {
            int port = record.ports().of(listener.name());
            if (port > 0) {
                table.own("port", String.valueOf(port), listener.source());
            } else {
                String message = listener.source() + " still has main's port " + listener.mainPort();
                table.expose(
                        app,
                        new Exposure(
                                "port",
                                true,
                                listener.source(),
                                message,
                                "run `devenv up " + record.id() + "`",
                                List.of()));
            }
        });
        if (app.exposures().stream().noneMatch(exposure -> exposure.kind().equals("port"))) {
            table.own(
                    "port",
                    String.valueOf(record.ports().of(project.portName(app))),
                    app.pathOf("PORT").replace("/PORT", " PORT"));
        }
    }
}

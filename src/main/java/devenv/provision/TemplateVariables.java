package devenv.provision;

import static java.util.Objects.requireNonNullElse;

import devenv.config.Config;
import devenv.config.Key;
import devenv.naming.Identity;
import devenv.state.DatabaseRecord;
import devenv.state.RepositoryState;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.workspace.Workspace;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What templates can refer to. */
public final class TemplateVariables {
    private final Workspace workspace;
    private final WorktreeRecord record;
    private final Config root;

    TemplateVariables(Workspace workspace, WorktreeRecord record, Config root) {
        this.workspace = workspace;
        this.record = record;
        this.root = root;
    }

    /** Those that exist before the worktree does. A part that the name lacks is empty. */
    public static Map<String, Object> names(Identity identity, String project) {
        return new HashMap<>(Map.of(
                "project", project,
                "id", identity.id(),
                "name", identity.name(project),
                "issue", requireNonNullElse(identity.issue(), ""),
                "type", requireNonNullElse(identity.type(), ""),
                "slug", requireNonNullElse(identity.slug(), ""),
                "suffix", identity.suffix()));
    }

    /** For tests, {@code db} is the test database. */
    Map<String, Object> of(Config app, boolean test) {
        Map<String, Object> variables = names(record.identity(), record.project());
        int port = Ports.of(record, root, app);
        Map<String, Object> ports = new TreeMap<>(record.ports().named());
        root.apps().forEach(other -> ports.put(other.appName(), Ports.of(record, root, other)));
        Map<String, Object> services = new TreeMap<>();
        root.services()
                .forEach(service -> services.put(
                        service.name(),
                        Map.of(
                                "host",
                                "127.0.0.1",
                                "port",
                                record.ports().of(WorktreeRecord.Ports.SERVICE_PREFIX + service.name()))));
        Map<String, Object> databases = new LinkedHashMap<>();
        Map<String, Object> testDatabases = new LinkedHashMap<>();
        for (String part : app.usesPostgres() ? app.list(Key.DATABASE_EXTRA) : List.<String>of()) {
            databases.put(part, database(app, part, test));
            testDatabases.put(part, database(app, part, true));
        }
        String part = record.database(app.appName()).isPresent() ? app.appName() : "";
        variables.putAll(Map.of(
                "branch",
                requireNonNullElse(record.origin().branch(), ""),
                "path",
                record.path(),
                "main_path",
                workspace.settings().mainPath().toString(),
                "slot",
                record.ports().slot(),
                "port",
                port,
                "ports",
                ports,
                "url",
                "http://localhost:" + port,
                "host_url",
                record.hostUrl().replaceFirst("\\d+$", String.valueOf(port)),
                "services",
                services,
                "test",
                test));
        variables.putAll(Map.of(
                "app_path",
                app.files().root().toString(),
                "engine",
                app.text(Key.DATABASE_ENGINE).orElse(""),
                "db",
                database(app, part, test),
                "test_db",
                database(app, part, true),
                "databases",
                databases,
                "test_databases",
                testDatabases,
                "secret",
                Digest.of("secret", record.token(), workspace.user().machineId()),
                "project_secret",
                Digest.of(
                        "secret",
                        workspace
                                .state()
                                .home()
                                .read()
                                .map(RepositoryState.Home::id)
                                .orElse(record.token()),
                        workspace.user().machineId())));
        return variables;
    }

    private Map<String, Object> database(Config app, String part, boolean test) {
        Optional<DatabaseRecord> database =
                record.database(DatabaseRecord.keyOf(part, test)).filter(any -> app.usesPostgres());
        return database.flatMap(found -> workspace
                        .serverOf(found)
                        .endpoint()
                        .map(endpoint -> Map.<String, Object>of(
                                "name", found.name(),
                                "host", endpoint.host(),
                                "port", endpoint.port(),
                                "user", endpoint.user(),
                                "password", endpoint.password(),
                                "url", endpoint.url(found.name()),
                                "jdbc_url", endpoint.jdbcUrl(found.name()))))
                .orElse(Map.of());
    }
}

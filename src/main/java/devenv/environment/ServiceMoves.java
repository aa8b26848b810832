package devenv.environment;

import static java.util.Objects.requireNonNull;

import devenv.address.Connection;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.platform.Host;
import devenv.project.App;
import devenv.project.ComposeProject;
import devenv.project.Listener;
import devenv.project.Project;
import devenv.project.RedisUse;
import devenv.project.Use;
import devenv.state.WorktreeRecord;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Points one app at the worktree's Redis and Compose services. In the main checkout nothing moves. */
final class ServiceMoves {
    private final WorktreeRecord record;
    private final Project project;
    private final App app;
    private final Addresses addresses;
    private final Host host;

    ServiceMoves(WorktreeRecord record, Project project, App app, Addresses addresses, Host host) {
        this.record = record;
        this.project = project;
        this.app = app;
        this.addresses = addresses;
        this.host = host;
    }

    /** Those that go into its env files. */
    Map<String, String> variables(boolean test) {
        Map<String, String> variables = ofConnections(test);
        for (ComposeProject compose : project.compose()) {
            if (compose.directory().equals(app.path()) && !record.identity().isMain()) {
                variables.put(ComposeProject.NAME_VARIABLE, addresses.nameOf(compose, record));
                if (!compose.isDiscovered()) {
                    variables.put(
                            ComposeProject.FILES_VARIABLE,
                            compose.allFiles(record.directory()).stream()
                                    .map(Path::toString)
                                    .collect(Collectors.joining(app.variables()
                                            .getOrDefault("COMPOSE_PATH_SEPARATOR", File.pathSeparator))));
                }
            }
        }
        return variables;
    }

    Map<String, String> ofConnections(boolean test) {
        Map<Connection, Map<String, String>> moved = new LinkedHashMap<>();
        Map<Integer, Integer> ports = project.movedPorts(app, addresses.ports());
        for (App user : record.identity().isMain() ? List.<App>of() : project.all()) {
            for (RedisUse use : RedisUse.of(project, user)) {
                Integer port = addresses.ports().get(use.portName(test));
                if (port != null && use.way() != RedisUse.Way.NONE && concerns(user, use.connection(), test)) {
                    use.connection().onPort(port, true).ifPresent(variables -> moved.put(use.connection(), variables));
                }
            }
            for (Use use : user.uses()) {
                Connection connection = use.connection();
                boolean follows = use.fate() == Use.Fate.SHARED
                        && connection.address().isLocal()
                        && project.composeServiceOf(connection)
                                .filter(service -> !service.followedPorts().isEmpty())
                                .isPresent();
                if (follows && ports.containsKey(connection.port()) && concerns(user, connection, test)) {
                    connection
                            .onPort(ports.get(connection.port()), false)
                            .ifPresent(variables -> moved.put(connection, variables));
                }
            }
        }
        // The spelling of an env file wins over that of a default, and a test file's over both.
        Map<String, String> variables = new LinkedHashMap<>();
        moved.keySet().stream()
                .sorted(Comparator.comparing(Connection::isForTests)
                        .thenComparing(connection -> connection.origin().isInEnvFile()))
                .forEach(connection -> variables.putAll(requireNonNull(moved.get(connection))));
        return variables;
    }

    /** Those that only its processes get. In an env file they would break a container that loads it. */
    Map<String, String> ofNode(boolean test) {
        if (record.identity().isMain() || !app.listening().takesNodeOptions()) {
            return Map.of();
        }
        List<App> users = app.equals(project.root()) ? project.all() : List.of(app);
        String redis = users.stream()
                .flatMap(user -> RedisUse.of(project, user).stream())
                .filter(use -> use.way() != RedisUse.Way.NONE
                        && use.connection().address().isLocal()
                        && (test || !use.connection().isForTests()))
                .filter(use -> addresses.ports().containsKey(use.portName(test)))
                .filter(use -> users.stream()
                        .flatMap(user -> user.uses().stream())
                        .noneMatch(other -> other.fate() == Use.Fate.ACCEPTED
                                && other.connection().port() == use.connection().port()))
                .map(use -> use.connection().port() + ":" + addresses.ports().get(use.portName(test)))
                .distinct()
                .collect(Collectors.joining(","));
        List<String> options = new ArrayList<>();
        Map<String, String> variables = new LinkedHashMap<>();
        if (!redis.isEmpty()) {
            options.add(NodePreload.option(host));
            variables.put(NodePreload.PORTS, redis);
        }
        project.listenersOf(app)
                .filter(listener -> listener.purpose() == Listener.Purpose.INSPECTOR
                        && addresses.ports().containsKey(listener.name()))
                .forEach(listener ->
                        options.add("--inspect-port=" + addresses.ports().get(listener.name())));
        if (!options.isEmpty()) {
            variables.put(
                    NodePreload.OPTIONS,
                    (app.variables().getOrDefault(NodePreload.OPTIONS, "") + " " + String.join(" ", options)).strip());
        }
        return variables;
    }

    /** What the user must know of a connection that no env file can move. */
    Optional<String> warning() {
        return RedisUse.of(project, app).stream()
                .filter(use ->
                        use.way() == RedisUse.Way.PRELOAD && addresses.ports().containsKey(use.portName(false)))
                .findFirst()
                .map(
                        use -> use.connection().origin().source()
                                + " takes no address for Redis from a variable, so only what bin/dev or `devenv exec` starts gets this worktree's; to cover a plain start too, pass it REDIS_URL");
    }

    /** The root's env file is rewritten for the apps that read it. */
    private boolean concerns(App user, Connection connection, boolean test) {
        Setting origin = connection.origin();
        boolean inOwnFile = origin.isInEnvFile()
                && origin.file()
                        .equals(app.pathOf(origin.file().substring(origin.file().lastIndexOf('/') + 1)));
        return (user.equals(app) || inOwnFile)
                && (test || !connection.isForTests() || Words.meanTests(Words.of(origin.variable())));
    }
}

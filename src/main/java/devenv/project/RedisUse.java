package devenv.project;

import devenv.address.Address;
import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Words;
import devenv.config.Key;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A connection to Redis that should lead to the worktree's own server, and how it can be made to. */
public record RedisUse(Connection connection, Way way) {
    /** The name of the port of the server for tests. */
    public static final String FOR_TESTS = WorktreeRecord.Ports.REDIS_PREFIX + "test";

    /** What moves it. */
    public enum Way {
        VARIABLES,
        /** No variable does, but Node loads a script of ours that redirects it. */
        PRELOAD,
        NONE
    }

    /** Those that the user has neither chosen to share nor set under {@code [env]}. */
    public static List<RedisUse> of(Project project, App app) {
        List<Connection> all = app.uses().stream()
                .filter(use -> use.fate() == Use.Fate.SHARED && use.connection().kind() == Kind.REDIS)
                .map(Use::connection)
                .toList();
        return all.stream()
                .filter(connection -> connection.settings().stream()
                        .noneMatch(setting -> app.config().table(Key.ENV).containsKey(setting.variable())))
                .filter(connection -> project.composeServiceOf(connection)
                        .filter(service -> service.shared() || !service.isReplaced())
                        .isEmpty())
                .map(connection -> new RedisUse(connection, wayOf(app, connection, all)))
                .toList();
    }

    /** The ports of the servers that a worktree needs: one for each of main's, and one for tests. */
    public static List<String> portNames(Project project) {
        List<String> names = project.all().stream()
                .flatMap(app -> of(project, app).stream())
                .filter(use -> use.way != Way.NONE)
                .map(use -> use.portName(false))
                .toList();
        return Stream.concat(names.stream(), names.stream().map(any -> FOR_TESTS))
                .distinct()
                .toList();
    }

    /** Tests have a server to themselves, since FLUSHALL empties every index. */
    public String portName(boolean test) {
        Address server = connection.address();
        return test || connection.isForTests()
                ? FOR_TESTS
                : WorktreeRecord.Ports.REDIS_PREFIX
                        + connection.port()
                        + (server.isLocal() ? "" : "-" + Digest.brief(server.host()));
    }

    private static Way wayOf(App app, Connection connection, List<Connection> all) {
        if (!isPlainServer(app, connection)) {
            return Way.NONE;
        }
        Optional<Map<String, String>> variables = connection.onPort(1, true);
        // A key for the port is of use only if something reads it.
        boolean portIsRead = !connection.lacksPortKey()
                || app.settings().stream()
                        .anyMatch(
                                setting -> "1".equals(variables.orElse(Map.of()).get(setting.variable())))
                || all.stream()
                        .anyMatch(other ->
                                !other.isWhole() && !other.lacksPortKey() && other.port() == connection.port());
        if (variables.isPresent() && portIsRead) {
            return Way.VARIABLES;
        }
        return app.listening().takesNodeOptions()
                        && connection.address().isLocal()
                        && !connection.address().host().startsWith("/")
                        && connection.address().password().isEmpty()
                ? Way.PRELOAD
                : Way.NONE;
    }

    /** A client that is set up for a cluster, sentinels, TLS or HTTP cannot talk to our server. */
    private static boolean isPlainServer(App app, Connection connection) {
        Set<String> special =
                connection.isWhole() ? Set.of("cluster", "sentinel") : Set.of("cluster", "sentinel", "tls", "ssl");
        return connection.scheme().matches("|(redis|valkey)s?")
                && Collections.disjoint(connection.words(), Set.of("cluster", "sentinel", "sentinels"))
                && app.settings().stream()
                        .filter(setting -> setting.value().matches("(?i)true|1|yes|on"))
                        .map(setting -> Words.of(setting.key()))
                        .noneMatch(words -> words.contains("redis") && !Collections.disjoint(words, special));
    }
}

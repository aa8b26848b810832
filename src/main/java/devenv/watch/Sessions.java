package devenv.watch;

import devenv.address.Address;
import devenv.database.mysql.MysqlCatalog;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.error.Failure;
import devenv.platform.Task;
import devenv.platform.TcpSocket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Asks the worktree's own database servers who is connected to what. It starts none, and takes a failure for no answer. */
public final class Sessions implements AutoCloseable {
    /** A database, and the comment that says whose it is. */
    record Database(String name, String comment, SqlEngine engine) {}

    private static final Duration LAST_GOODBYES = Duration.ofSeconds(2);

    private final List<Endpoint> servers;
    private final Map<Endpoint, Session> sessions = new HashMap<>();

    public Sessions(List<Endpoint> servers) {
        this.servers = servers;
    }

    List<Endpoint> servers() {
        return servers;
    }

    /** The one that counts its sessions. */
    Optional<Endpoint> postgres() {
        return servers.stream()
                .filter(server -> server.engine() == SqlEngine.POSTGRESQL)
                .findFirst();
    }

    boolean isAt(TcpSocket socket) {
        return servers.stream()
                .anyMatch(own -> own.port() == socket.remote().getPort()
                        && Address.isLoopback(own.host()) == socket.staysOnThisMachine());
    }

    /** By the port of the client's end. */
    Map<Integer, Database> byClientPort() {
        Map<Integer, Database> databases = new HashMap<>();
        for (Endpoint server : servers) {
            String query = server.engine() == SqlEngine.MYSQL
                    ? "SELECT substring_index(host, ':', -1), db, coalesce(label, '') FROM information_schema.processlist LEFT JOIN ("
                            + MysqlCatalog.LABELS
                            + ") labels ON name = BINARY db WHERE host LIKE '%:%' AND db IS NOT NULL"
                    : "SELECT client_port, datname, coalesce(shobj_description(datid, 'pg_database'), '') FROM pg_stat_activity"
                            + " WHERE client_port > 0 AND datname IS NOT NULL";
            rows(server, query)
                    .forEach(row -> databases.put(
                            Integer.valueOf(row.get(0)), new Database(row.get(1), row.get(2), server.engine())));
        }
        return databases;
    }

    /**
     * How many sessions each database has had, however brief. A session may be counted only when it ends, so a database that
     * still has one is left out, as are MySQL's, and all before PostgreSQL 14.
     */
    Map<String, Long> counts(List<String> names) {
        String named = names.stream()
                .map(Session::literal)
                .collect(Collectors.joining(", ", "datname = ANY (ARRAY[", "]::name[])"));
        String open = "SELECT datname FROM pg_stat_activity WHERE backend_type = 'client backend' AND " + named;
        Task.await(LAST_GOODBYES, () -> rows(open).isEmpty());
        Map<String, Long> counts = new HashMap<>();
        rows("SELECT datname, to_jsonb(d) ->> 'sessions' FROM pg_stat_database d WHERE to_jsonb(d) ->> 'sessions' IS NOT NULL AND "
                        + named + " AND datname NOT IN (" + open + ")")
                .forEach(row -> counts.put(row.get(0), Long.valueOf(row.get(1))));
        return counts;
    }

    boolean maintenanceHoldsData() {
        return !rows("SELECT 1 FROM pg_stat_user_tables LIMIT 1").isEmpty();
    }

    @Override
    public synchronized void close() {
        sessions.values().forEach(Session::close);
        sessions.clear();
    }

    private List<List<String>> rows(String queryOfPostgres) {
        return postgres().map(server -> rows(server, queryOfPostgres)).orElse(List.of());
    }

    private synchronized List<List<String>> rows(Endpoint server, String query) {
        try {
            return sessions.computeIfAbsent(
                            server,
                            same -> Session.open(
                                    server, server.engine() == SqlEngine.MYSQL ? "" : Endpoint.MAINTENANCE))
                    .rows(query);
        } catch (Failure stoppedMeanwhile) {
            close();
            return List.of();
        }
    }
}

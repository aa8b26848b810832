package devenv.watch;

import devenv.address.Address;
import devenv.database.sql.Endpoint;
import devenv.database.sql.SqlEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Tells by the server's own count which of a worktree's databases were used, also by a session too brief to be seen. */
public final class DatabaseUse {
    private final Sessions sessions;
    private final Owners owners;
    private final List<String> names;
    private final Map<String, Long> before;

    /** Starts counting. */
    public DatabaseUse(Sessions sessions, Owners owners, List<String> names) {
        this.sessions = sessions;
        this.owners = owners;
        this.names = names;
        this.before = sessions.counts(names);
    }

    /**
     * What the count shows.
     *
     * @param unused the databases that certainly had no session
     */
    public record Result(List<Observation> used, List<String> unused) {}

    /**
     * Ends the count.
     *
     * @param seen what the sockets showed, which is not repeated
     */
    public Result beyond(List<Observation> seen) {
        List<String> unseen = names.stream()
                .filter(name -> before.containsKey(name)
                        && seen.stream().noneMatch(one -> one.database().equals(name)))
                .toList();
        List<Observation> used = new ArrayList<>();
        List<String> unused = new ArrayList<>();
        sessions.counts(unseen).forEach((name, count) -> {
            if (count.equals(before.get(name))) {
                unused.add(name);
            } else {
                Endpoint server = sessions.postgres().orElseThrow();
                String host = Address.isLoopback(server.host()) ? "localhost" : server.host();
                used.add(new Observation(
                        false,
                        "",
                        host,
                        server.port(),
                        name,
                        SqlEngine.POSTGRESQL,
                        owners.ofDatabase(
                                new Sessions.Database(name, "", SqlEngine.POSTGRESQL),
                                sessions::maintenanceHoldsData)));
            }
        });
        return new Result(used, unused);
    }
}

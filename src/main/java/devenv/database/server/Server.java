package devenv.database.server;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import java.util.Optional;

/** A server that databases can be made on. */
public interface Server {
    /** What records call it, such as {@code embedded:17}. */
    String id();

    SqlEngine engine();

    /** What to call it in a sentence. */
    String title();

    /** Where it was last seen; this starts nothing. */
    Optional<Endpoint> endpoint();

    boolean isRunning();

    /** Starts it if it is ours to start, and says where it is. */
    Endpoint start();

    /** Says whether it was running. */
    boolean stop();

    /** Whether other people's databases may be on it. */
    default boolean isShared() {
        return false;
    }

    /** A database's URL where the server was last seen; empty if it never was. */
    default String url(String database) {
        Optional<Endpoint> endpoint = endpoint();
        return endpoint.isPresent() ? endpoint.get().url(database) : "";
    }

    /** Keeps its address on record, for commands that run without the settings that named it. */
    default void remember() {}

    /** A session on the database in which everyone takes their locks. */
    default Session connect() {
        Endpoint endpoint = start();
        return Session.open(endpoint, endpoint.database());
    }
}

package devenv.database.server;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.state.UserState;
import devenv.text.Digest;
import java.util.Optional;

/** A server that the user or their team runs. */
final class ExternalServer implements Server {
    static final String PREFIX = "external:";
    static final String MYSQL_PREFIX = PREFIX + "mysql_";

    private final Endpoint endpoint;
    private final KnownServer known;

    ExternalServer(UserState user, Endpoint endpoint) {
        this.endpoint = endpoint;
        this.known = new KnownServer(user, idOf(endpoint));
    }

    static Server remembered(UserState user, String id) {
        Endpoint endpoint = new KnownServer(user, id)
                .endpoint()
                .orElseThrow(() -> new Failure(
                        ErrorCode.SERVER_UNAVAILABLE,
                        "the address of the server " + id + " is no longer on record",
                        "set DEVENV_DATABASE_URL to it, and run `devenv server start`"));
        return new ExternalServer(user, endpoint);
    }

    @Override
    public String id() {
        return idOf(endpoint);
    }

    @Override
    public SqlEngine engine() {
        return endpoint.engine();
    }

    @Override
    public String title() {
        return engine().title() + " at " + endpoint.address();
    }

    @Override
    public Optional<Endpoint> endpoint() {
        return Optional.of(endpoint);
    }

    @Override
    public boolean isRunning() {
        try {
            open().close();
            return true;
        } catch (Failure unreachable) {
            return false;
        }
    }

    @Override
    public Endpoint start() {
        return endpoint;
    }

    @Override
    public boolean stop() {
        throw new Failure(
                ErrorCode.NOT_OWNED,
                "devenv does not run the server at " + endpoint.address(),
                "stop it as it was started");
    }

    @Override
    public boolean isShared() {
        return true;
    }

    @Override
    public Session connect() {
        Session session = open();
        remember();
        return session;
    }

    @Override
    public void remember() {
        if (!known.endpoint().equals(Optional.of(endpoint))) {
            known.lock("recording a server").run(() -> known.remember(endpoint));
        }
    }

    /** Advisory locks are per database, so everyone prefers the same one, whatever their URL names. */
    private Session open() {
        if (engine() == SqlEngine.MYSQL) {
            return Session.open(endpoint, "");
        }
        try {
            return Session.open(endpoint, Endpoint.MAINTENANCE);
        } catch (Failure failure) {
            if (endpoint.database().equals(Endpoint.MAINTENANCE)
                    || Session.stateOf(failure).startsWith("08")) {
                throw failure;
            }
            return Session.open(endpoint, endpoint.database());
        }
    }

    private static String idOf(Endpoint endpoint) {
        return (endpoint.engine() == SqlEngine.MYSQL ? MYSQL_PREFIX : PREFIX)
                + Digest.brief(endpoint.address().replace("localhost:", "127.0.0.1:"), endpoint.user());
    }
}

package devenv.database.server;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Reporter;
import devenv.ports.PortRules;
import devenv.state.Lock;
import devenv.state.StoredFile;
import devenv.state.UserState;
import devenv.text.Digest;
import java.util.Optional;
import java.util.Random;

/** A server's address and password, kept so that its databases stay reachable after the settings have moved on. */
final class KnownServer {
    private final UserState user;
    private final String name;

    KnownServer(UserState user, String id) {
        this.user = user;
        this.name = "server-" + (id.matches("\\w+:\\w+") ? id.replace(':', '-') : Digest.brief(id));
    }

    Optional<Endpoint> endpoint() {
        return file().read();
    }

    /** Call it under the {@link #lock}. */
    Endpoint remember(Endpoint endpoint) {
        if (!endpoint().equals(Optional.of(endpoint))) {
            file().write(endpoint);
        }
        return endpoint;
    }

    /** Only our server takes our password. */
    boolean answers() {
        try {
            endpoint()
                    .ifPresent(endpoint ->
                            Session.open(endpoint, endpoint.database()).close());
            return endpoint().isPresent();
        } catch (Failure notOurs) {
            return false;
        }
    }

    /** Puts on record where it is about to start, with the password that it has had. Call it under the {@link #lock}. */
    Endpoint settle(SqlEngine engine, Reporter reporter) {
        String password = endpoint().map(Endpoint::password).orElseGet(() -> Digest.randomHex(32));
        return remember(Endpoint.loopback(engine, freePort(reporter), password));
    }

    Lock lock(String purpose) {
        return user.lock(name, purpose);
    }

    /** The port it had, if that is free; else one clear of app ports and of the ephemeral range. */
    int freePort(Reporter reporter) {
        Optional<Integer> usual = endpoint().map(Endpoint::port);
        if (usual.filter(PortRules::isFree).isPresent()) {
            return usual.get();
        }
        int port = new Random()
                .ints(1000, 25432, 26000)
                .filter(PortRules::isFree)
                .findFirst()
                .orElseThrow(() -> new Failure(
                        ErrorCode.NO_FREE_PORT,
                        "no port from 25432 to 25999 is free for the database server",
                        "stop what is using them"));
        usual.ifPresent(old -> reporter.warn("another program has port " + old + ", so "
                + endpoint().orElseThrow().engine().title() + " moves to " + port
                + "; each worktree's files follow at its next `devenv up`, `run` or `exec`"));
        return port;
    }

    private StoredFile<Endpoint> file() {
        return user.file(name, Endpoint.class);
    }
}

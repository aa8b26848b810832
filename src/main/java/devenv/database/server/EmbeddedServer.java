package devenv.database.server;

import devenv.database.sql.Endpoint;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.platform.Task;
import devenv.state.UserState;
import devenv.text.Digest;
import java.time.Duration;
import java.util.Optional;

/** The PostgreSQL that ships with devenv: one for each user, started on demand and left running. */
final class EmbeddedServer implements Server {
    private static final int START_ATTEMPTS = 8;

    private final Reporter reporter;
    private final KnownServer known;
    private final Cluster cluster;

    EmbeddedServer(Host host, UserState user, Reporter reporter) {
        this.reporter = reporter;
        this.known = new KnownServer(user, "embedded:" + Binaries.MAJOR);
        this.cluster = new Cluster(host, new Binaries(host, reporter));
    }

    @Override
    public String id() {
        return "embedded:" + Binaries.MAJOR;
    }

    @Override
    public Optional<Endpoint> endpoint() {
        return known.endpoint();
    }

    @Override
    public boolean isRunning() {
        return cluster.isReady();
    }

    @Override
    public Endpoint start() {
        return running().orElseGet(() -> known.lock("starting PostgreSQL").during(this::launch));
    }

    @Override
    public boolean stop() {
        return cluster.postmaster().isPresent()
                && known.lock("stopping PostgreSQL").during(cluster::stop);
    }

    private Optional<Endpoint> running() {
        return cluster.isReady() ? endpoint() : Optional.empty();
    }

    private Endpoint launch() {
        // One that a killed command started may still be recovering, or shutting down.
        Task.await(
                Duration.ofSeconds(60),
                () -> cluster.isReady() || cluster.postmaster().isEmpty());
        if (running().isPresent()) {
            return endpoint().orElseThrow();
        }
        if (endpoint().isEmpty()) {
            cluster.stop();
            Endpoint fresh = Endpoint.loopback(known.freePort(reporter), Digest.randomHex(32));
            if (cluster.exists()) {
                reporter.warn("the server's password was lost, so it has a new one; run `devenv up` in each worktree");
                cluster.setPassword(fresh.password());
            }
            known.remember(fresh);
        }
        String password = endpoint().orElseThrow().password();
        if (!cluster.exists()) {
            cluster.create(password, reporter);
        }
        reporter.progress("starting PostgreSQL " + Binaries.MAJOR);
        for (int attempt = 1; ; attempt++) {
            Endpoint endpoint = known.remember(Endpoint.loopback(known.freePort(reporter), password));
            if (cluster.start(endpoint.port())) {
                return endpoint;
            }
            if (attempt == START_ATTEMPTS) {
                throw cluster.startFailure();
            }
            // After a crash, the old server's sessions take a moment to notice and leave.
            Task.pause(Duration.ofMillis(100L * attempt));
        }
    }
}

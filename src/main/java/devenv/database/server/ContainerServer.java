package devenv.database.server;

import devenv.container.Container;
import devenv.container.Docker;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Reporter;
import devenv.platform.Task;
import devenv.state.UserState;
import devenv.text.Digest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One container for each image. It outlives the command, and keeps its data in a named volume. */
final class ContainerServer implements Server {
    static final String PREFIX = "container:";
    private static final Duration START_LIMIT = Duration.ofSeconds(90);

    private final String image;
    private final UserState user;
    private final Reporter reporter;
    private final KnownServer known;

    ContainerServer(String image, UserState user, Reporter reporter) {
        this.image = image;
        this.user = user;
        this.reporter = reporter;
        this.known = new KnownServer(user, PREFIX + image);
    }

    @Override
    public String id() {
        return PREFIX + image;
    }

    @Override
    public Optional<Endpoint> endpoint() {
        return known.endpoint();
    }

    /** Only our server takes our password, and asking it spares a warm start the Docker client. */
    @Override
    public boolean isRunning() {
        try {
            return endpoint()
                    .map(endpoint -> {
                        Session.open(endpoint, Endpoint.MAINTENANCE).close();
                        return true;
                    })
                    .orElse(false);
        } catch (Failure notOurs) {
            return false;
        }
    }

    @Override
    public Endpoint start() {
        return isRunning()
                ? endpoint().orElseThrow()
                : known.lock("starting " + image).during(this::launch);
    }

    @Override
    public boolean stop() {
        return known.lock("stopping " + image).during(() -> new Docker(reporter).stop(name(), user.machineId()));
    }

    private Endpoint launch() {
        Docker docker = new Docker(reporter);
        if (!docker.isRunning(name(), user.machineId())) {
            reporter.progress("starting " + image);
            String password = endpoint().map(Endpoint::password).orElseGet(() -> Digest.randomHex(32));
            Endpoint endpoint = known.remember(Endpoint.loopback(known.freePort(reporter), password));
            Map<String, String> variables = Map.of(
                    "POSTGRES_USER",
                    endpoint.user(),
                    "POSTGRES_PASSWORD",
                    password,
                    "POSTGRES_DB",
                    Endpoint.MAINTENANCE);
            List<String> command = List.of("postgres", "-c", "max_connections=" + Cluster.MAX_CONNECTIONS);
            docker.start(new Container(
                    name(), user.machineId(), image, endpoint.port(), 5432, variables, command, "PGDATA"));
        }
        Task.await(START_LIMIT, () -> isRunning() || !docker.isRunning(name(), user.machineId()));
        if (!isRunning()) {
            throw new Failure(
                    ErrorCode.SERVER_UNAVAILABLE,
                    "PostgreSQL did not come up in " + image,
                    "see `docker logs " + name() + "`; the image must take the official one's POSTGRES_* variables");
        }
        return endpoint().orElseThrow();
    }

    private String name() {
        return "git-devenv-postgres-" + Digest.brief(user.machineId(), image);
    }
}

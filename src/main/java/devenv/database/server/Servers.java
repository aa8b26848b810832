package devenv.database.server;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.state.UserState;
import java.util.Optional;

/** Finds the server that the settings, or a record, name. */
public final class Servers {
    private final Host host;
    private final UserState user;
    private final Reporter reporter;

    public Servers(Host host, UserState user, Reporter reporter) {
        this.host = host;
        this.user = user;
        this.reporter = reporter;
    }

    public Server configured(Config config) {
        Optional<String> url = host.variable("DEVENV_DATABASE_URL").or(() -> config.text(Key.DATABASE_URL));
        String implied = url.isPresent() ? "external" : config.isChosen(Key.DATABASE_IMAGE) ? "container" : "embedded";
        return switch (config.text(Key.DATABASE_PROVIDER).orElse(implied)) {
            case "external" ->
                new ExternalServer(user, ServerUrl.parse(url.orElseGet(this::requireLibpqVariables), host));
            case "container" ->
                withId(ContainerServer.PREFIX
                        + config.text(Key.DATABASE_IMAGE).orElseThrow().strip());
            default -> embedded();
        };
    }

    public Server embedded() {
        return new EmbeddedServer(host, user, reporter);
    }

    /** Whether an id is that of a server which devenv runs for this user alone. */
    public static boolean isPrivate(String id) {
        return !id.startsWith(ExternalServer.PREFIX);
    }

    public Server withId(String id) {
        if (id.startsWith(ContainerServer.PREFIX)) {
            return new ContainerServer(id.substring(ContainerServer.PREFIX.length()), user, reporter);
        }
        return isPrivate(id) ? embedded() : ExternalServer.remembered(user, id);
    }

    /** A server that one of the user's own files names. */
    public Server external(Endpoint endpoint) {
        return new ExternalServer(user, endpoint);
    }

    private String requireLibpqVariables() {
        if (host.variable("PGHOST").isEmpty()
                && host.variable("PGUSER").isEmpty()
                && host.variable("PGPORT").isEmpty()) {
            throw new Failure(
                    ErrorCode.BAD_CONFIG,
                    "the external provider needs a server",
                    "set `database.url` in devenv.local.toml, DEVENV_DATABASE_URL, or PGHOST and PGUSER");
        }
        return "";
    }
}

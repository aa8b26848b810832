package devenv.cli;

import devenv.config.ConfigLoader;
import devenv.database.server.Server;
import devenv.database.server.Servers;
import devenv.database.sql.Endpoint;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.state.UserState;
import devenv.text.Json;
import devenv.workspace.Workspace;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(
        name = "server",
        description = "Control the embedded or container server. Other commands start it when they need it.",
        subcommands = {ServerCommand.Start.class, ServerCommand.Stop.class, ServerCommand.Report.class},
        footer = "  devenv server status")
final class ServerCommand extends Group {
    @Command(name = "start", description = "Start it.", footer = "  devenv server start")
    static final class Start extends Action {
        @Override
        int run(Context context) {
            Server server = server(context);
            server.connect().close();
            return report(context, server, false);
        }
    }

    @Command(name = "stop", description = "Stop it. Its data stays.", footer = "  devenv server stop")
    static final class Stop extends Action {
        @Override
        int run(Context context) {
            Server server = server(context);
            boolean ran = server.isRunning();
            server.stop();
            return report(context, server, ran);
        }
    }

    @Command(
            name = "status",
            description = "Say whether it is running, and where.",
            footer = "  devenv server status --json")
    static final class Report extends Action {
        @Override
        int run(Context context) {
            return report(context, server(context), false);
        }
    }

    /** Outside a repository, the user's own settings decide. */
    private static Server server(Context context) {
        Host host = context.host();
        Servers servers = new Servers(host, new UserState(host, context.console()), context.console());
        try (Workspace workspace = Workspace.open(host, context.console())) {
            return servers.configured(workspace.settings().main());
        } catch (Failure failure) {
            if (failure.code() != ErrorCode.NOT_A_REPOSITORY) {
                throw failure;
            }
            return servers.configured(new ConfigLoader(host, context.console())
                    .load(host.configDirectory(), host.configDirectory(), "", host.configDirectory()));
        }
    }

    private static int report(Context context, Server server, boolean justStopped) {
        boolean running = server.isRunning();
        Optional<Endpoint> endpoint = server.endpoint();
        context.print(
                Json.object(
                        "server", server.id(),
                        "running", running,
                        "host", endpoint.map(Endpoint::host).orElse(null),
                        "port", endpoint.map(Endpoint::port).orElse(null),
                        "data_directory", context.host().dataDirectory().toString()),
                server.id()
                        + (running
                                ? " is running at "
                                        + endpoint.map(Endpoint::address).orElse("an unknown port")
                                : justStopped ? " has stopped" : " is not running")
                        + "; devenv's data is in " + context.host().dataDirectory());
        return 0;
    }
}

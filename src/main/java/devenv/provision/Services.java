package devenv.provision;

import devenv.config.Config;
import devenv.container.Container;
import devenv.container.Docker;
import devenv.error.Failure;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;

/** A worktree's own containers, such as Redis. */
public final class Services {
    private Services() {}

    public static List<String> start(Workspace workspace, WorktreeRecord record, Config config, Rollback rollback) {
        if (config.services().isEmpty()) {
            return List.of();
        }
        Docker docker = new Docker(workspace.reporter());
        List<String> started = new ArrayList<>();
        for (Config.Service service : config.services()) {
            String name = containerName(record, service.name());
            int port = record.ports().of(WorktreeRecord.Ports.SERVICE_PREFIX + service.name());
            workspace.reporter().step("starting " + name);
            if (record.rendering().apps().isEmpty()) {
                rollback.add(() -> docker.remove(name, record.token()));
            }
            docker.start(new Container(
                    name, record.token(), service.image(), port, service.port(), service.environment(), List.of(), ""));
            started.add(service.name() + " on " + port);
        }
        return started;
    }

    /** A service is on record by its port. */
    public static void remove(Workspace workspace, WorktreeRecord record) {
        List<String> services = record.ports().named().keySet().stream()
                .filter(name -> name.startsWith(WorktreeRecord.Ports.SERVICE_PREFIX))
                .map(name -> containerName(record, name.substring(WorktreeRecord.Ports.SERVICE_PREFIX.length())))
                .toList();
        try {
            if (!services.isEmpty()) {
                Docker docker = new Docker(workspace.reporter());
                services.forEach(name -> docker.remove(name, record.token()));
            }
        } catch (Failure failure) {
            workspace
                    .reporter()
                    .warn(failure.headline() + "; later, run `docker rm -f " + String.join(" ", services) + "`");
        }
    }

    private static String containerName(WorktreeRecord record, String service) {
        return ("git-devenv-" + record.name() + "-" + service).replaceAll("[^A-Za-z0-9_.-]", "_") + "-"
                + record.token().substring(0, 8);
    }
}

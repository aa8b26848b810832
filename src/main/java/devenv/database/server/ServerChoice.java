package devenv.database.server;

import devenv.config.Config;
import devenv.container.DockerCommand;
import devenv.database.sql.SqlEngine;
import devenv.platform.Disk;
import devenv.platform.Host;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Picks the server for a project's databases: the one that its settings name, or else the nearest that can serve it. */
public final class ServerChoice {
    /** A server, and why devenv chose it. The reason is empty for the embedded server, and for one that the settings name */
    public record Result(Server server, String reason) {}

    private final Servers servers;
    private final Host host;

    public ServerChoice(Servers servers, Host host) {
        this.servers = servers;
        this.host = host;
    }

    /** Whether there is a way to get a MySQL server. One that has been used counts even while it cannot start, so that no app falls back to main's. */
    public boolean offersMysql(Config config) {
        return servers.named(config, SqlEngine.MYSQL, "").isPresent()
                || servers.chosen().stream().anyMatch(server -> server.engine() == SqlEngine.MYSQL)
                || !mysqlPrograms().isEmpty()
                || new DockerCommand(host).mayAnswer();
    }

    /** A worktree keeps the server whose id is {@code current} for as long as that will do. */
    public Result choose(Config config, ServerNeeds needs, Optional<String> current) {
        Optional<String> own = current.filter(Servers::isPrivate);
        return servers.named(config, needs.engine(), needs.image())
                .map(server -> new Result(server, ""))
                .orElseGet(() -> needs.engine() == SqlEngine.MYSQL ? mysql(needs, own) : postgres(needs, own));
    }

    private Result mysql(ServerNeeds needs, Optional<String> current) {
        boolean wantsMariaDb = Images.isOfMariaDb(needs.image());
        List<Server> used = servers.chosen().stream()
                .filter(server -> server.engine() == SqlEngine.MYSQL)
                .toList();
        Server server = current.map(servers::withId)
                .or(() -> mysqlPrograms().stream()
                        .min(Comparator.comparing(
                                program -> !needs.image().isEmpty() && MysqlServer.isMariaDb(program) != wantsMariaDb))
                        .map(servers::mysql))
                .or(() -> used.stream()
                        .filter(any -> !new DockerCommand(host).mayAnswer())
                        .findFirst())
                .orElseGet(() -> servers.container(SqlEngine.MYSQL, Images.ofMysql(needs.image())));
        return new Result(
                server,
                server instanceof ContainerServer
                        ? "the app uses MySQL, which is not installed"
                        : "the app uses MySQL");
    }

    private Result postgres(ServerNeeds needs, Optional<String> current) {
        Map<String, String> wanted = new LinkedHashMap<>(needs.extensions());
        // An image is only a sign, and moves no worktree that has done without it.
        if (current.filter(Servers::isEmbedded).isEmpty()) {
            Images.extensionOf(needs.image()).ifPresent(name -> wanted.putIfAbsent(name, "the Compose file"));
        }
        if (wanted.isEmpty()) {
            return new Result(servers.embedded(), "");
        }
        Map.Entry<String, String> first = wanted.entrySet().iterator().next();
        String reason = first.getValue() + " calls for the extension " + first.getKey();
        Optional<String> image = Optional.of(needs.image())
                .filter(own -> !own.isEmpty() && !own.matches("(.*/)?postgres(ql)?([:@].*)?"))
                .or(() -> Images.having(first.getKey()));
        return current.filter(id -> id.startsWith(ContainerServer.PREFIX)
                        || ClusterServer.programsOf(id, host)
                                .filter(programs -> !Disk.exists(programs.directory())
                                        || programs.has(needs.extensions().keySet()))
                                .isPresent())
                .map(servers::withId)
                .or(() -> InstalledPostgres.all(host).stream()
                        .filter(programs -> programs.has(wanted.keySet()))
                        .findFirst()
                        .map(servers::installed))
                .or(() -> image.filter(any -> new DockerCommand(host).mayAnswer())
                        .map(name -> servers.container(SqlEngine.POSTGRESQL, name)))
                .map(server -> new Result(server, reason))
                .orElseGet(() -> new Result(current.map(servers::withId).orElseGet(servers::embedded), ""));
    }

    /** In the order of the PATH, and by MariaDB's own name where it has both. */
    private List<Path> mysqlPrograms() {
        List<Path> mariaDb = Installations.having("mariadbd", host);
        return Stream.concat(Installations.having("mysqld", host).stream(), mariaDb.stream())
                .map(program -> mariaDb.stream()
                        .filter(own -> Disk.real(own).equals(Disk.real(program)))
                        .findFirst()
                        .orElse(program))
                .distinct()
                .toList();
    }
}

package devenv.report;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.project.ComposeService;
import devenv.project.RedisUse;
import devenv.text.Json;
import java.util.List;
import java.util.Optional;

/** What to say of a connection that worktrees share. */
final class Wording {
    private Wording() {}

    static String names(Setting setting) {
        return setting.key() + " in " + setting.file();
    }

    /** @param served whether devenv gives the app databases of this one's engine */
    static String ofShared(Connection connection, boolean served) {
        Kind kind = connection.kind();
        Setting origin = connection.origin();
        if (served) {
            return names(origin) + " names a database that worktrees share";
        }
        if (kind.isDatabase()) {
            String engine = kind == Kind.DATABASE || kind == Kind.OTHER_DATABASE
                    ? "a database that is not PostgreSQL"
                    : kind.title() + ", not PostgreSQL";
            return names(origin) + " is for " + engine + ", so worktrees share it";
        }
        return names(origin) + " uses " + kind.title() + " at "
                + connection.address().server() + ", as main does";
    }

    static String fixOfRedis(RedisUse use, String id) {
        if (use.way() != RedisUse.Way.NONE) {
            return "install redis-server, valkey-server or Docker if you have none, and run `devenv up " + id + "`";
        }
        return use.connection().onPort(1, true).isPresent() && !use.connection().lacksPortKey()
                ? "point it at one plain Redis server for development"
                : "read its whole address from a variable such as REDIS_URL, and set that in main's .env";
    }

    /** @param inCompose the service that it reaches, if it does one */
    static String fixOfShared(Connection connection, boolean served, Optional<ComposeService> inCompose) {
        Setting origin = connection.origin();
        if (inCompose.filter(service -> !service.isReplaced()).isPresent()) {
            return (inCompose.get().followedPorts().isEmpty()
                            ? "install Docker"
                            : "read its host and port from variables")
                    + ", so that each worktree can use its own `"
                    + inCompose.get().name() + "` service";
        }
        if (served) {
            List<String> words = origin.variable().isEmpty()
                    ? Words.of(origin.key()).stream().skip(1).limit(1).toList()
                    : connection.distinction();
            return "give each its own with [database] extra = [\"" + (words.isEmpty() ? "NAME" : words.get(0)) + "\"]";
        }
        if (connection.kind().isDatabase()) {
            String forMysql = connection.takesWholeAddress()
                    ? "install MariaDB, MySQL or Docker; or "
                    : "read its host, port, name and login from variables; or ";
            return (connection.kind() == Kind.MYSQL ? forMysql : "")
                    + (origin.variable().isEmpty()
                            ? "end its name with the variable WORKTREE_SUFFIX"
                            : "give each its own name under [env], ending in {{ suffix }}");
        }
        String service = connection.kind().id();
        return "give it a [services." + service + "] image and point the app at {{ services." + service
                + ".port }} under [env]";
    }

    static List<String> accepting(String name) {
        return List.of("isolation.share = [" + Json.writeOneLine(name) + "]");
    }
}

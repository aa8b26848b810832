package devenv.environment;

import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * The script that sends Node's connections to main's Redis to the worktree's. It is in the data directory, and never
 * removed, since a shell may keep {@code NODE_OPTIONS} after the worktree has gone.
 */
public final class NodePreload {
    static final String OPTIONS = "NODE_OPTIONS";
    static final String PORTS = "DEVENV_REDIS_PORTS";

    private NodePreload() {}

    public static void install(Host host) {
        String text = TextFile.resource("scripts/redis.cjs").orElseThrow();
        if (!Disk.read(path(host)).equals(Optional.of(text))) {
            Disk.write(path(host), text, Disk.READABLE);
        }
    }

    /** Puts the options that the user's shell has before ours. */
    public static void keepUsersOptions(Map<String, String> variables, Host host) {
        host.variable(OPTIONS)
                .ifPresent(own -> variables.computeIfPresent(
                        OPTIONS, (same, ours) -> ours.contains(own) ? ours : own + " " + ours));
    }

    static String option(Host host) {
        return "--require \"" + path(host).toString().replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
    }

    private static Path path(Host host) {
        return host.dataDirectory().resolve("redis.cjs");
    }
}

package devenv.watch;

import devenv.platform.Disk;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Small apps whose address no profile could find. */
final class Watched {
    private Watched() {}

    /** @param port an expression in the app's language */
    static Place app(Place neo, String program, String file, Object port) {
        String source = Disk.read(Sandbox.PROJECT.resolve("src/test/resources/watched/" + file))
                .orElseThrow();
        return neo.write(file, source.replace("QUEUE_PORT", port.toString()))
                .write("Procfile.dev", "web: " + program + " " + file + "\n")
                .write(".gitignore", ".env\n")
                .commit("Add the app");
    }

    static Place site(Place neo, int queuePort) {
        return app(neo, "java", "Site.java", queuePort);
    }

    /** A worktree whose app is stopped when the test ends. */
    static Place up(Place neo, int issue) {
        var worktree = neo.up(String.valueOf(issue), "feat");
        neo.sandbox().afterwards(() -> neo.devenv("stop", String.valueOf(issue)));
        return worktree;
    }

    /** The port of a server that is not devenv's. It accepts connections, and says nothing. */
    static int strangersServer(Sandbox sandbox) throws IOException {
        var server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        sandbox.afterwards(server);
        return server.getLocalPort();
    }

    /** A command that holds a connection for long enough to be seen. */
    static String connecting(int port) {
        return "bash -c \"exec 3<>/dev/tcp/127.0.0.1/" + port + " && sleep 3; true\"";
    }
}

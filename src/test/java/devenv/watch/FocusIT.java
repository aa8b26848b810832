package devenv.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.ports.PortRules;
import devenv.testing.Http;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The usual port leads to one worktree at a time. */
class FocusIT {
    private static final byte[] REQUEST = "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8);

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    @Tag("exhaustive")
    void switchesAtOnceAndEndsWithItsWorktree() throws IOException {
        var neo = Watched.site(repository(3290), 0);
        Stream.of(1, 2)
                .forEach(issue -> Watched.up(neo, issue).launch("run", "-d").succeeds());

        assertThat(neo.launch("focus", "1").succeeds().out()).contains("http://localhost:3290 leads to 1-feat");
        assertThat(Http.get(3290, "/")).isEqualTo("neo-1-feat");
        try (var kept = new Socket("127.0.0.1", 3290)) {
            kept.setSoTimeout(60_000);
            kept.getOutputStream().write(REQUEST);
            assertThat(kept.getInputStream().read()).isEqualTo('H');

            neo.devenv("focus", "2").succeeds();

            assertThat(Http.get(3290, "/")).isEqualTo("neo-2-feat");
            assertThat(new String(kept.getInputStream().readAllBytes(), UTF_8)).endsWith("neo-1-feat");
        }
        assertThat(neo.devenv("focus", "--json").text("id")).isEqualTo("2-feat");

        neo.devenv("down", "1").succeeds();
        assertThat(Http.get(3290, "/")).isEqualTo("neo-2-feat");
        neo.devenv("down", "2").succeeds();
        assertThat(PortRules.answers(3290)).isFalse();
    }

    @Test
    void passesAnyBytesBothWaysUntilItIsTurnedOff() throws Exception {
        var neo = repository(3293);
        neo.up("1", "feat");
        assertThat(neo.launch("focus", "1").succeeds().err()).contains("nothing answers on port 3294");
        byte[] sent = new byte[1 << 20];
        new Random(1).nextBytes(sent);

        try (var app = new ServerSocket(3294, 5, InetAddress.getLoopbackAddress());
                var client = new Socket("127.0.0.1", 3293);
                var accepted = app.accept()) {
            var received = Task.start(() -> Disk.attempt(
                    "read", neo.path(), () -> accepted.getInputStream().readAllBytes()));
            client.getOutputStream().write(sent);
            client.shutdownOutput();
            assertThat(received.join()).isEqualTo(sent);
            accepted.getOutputStream().write(7);
            assertThat(client.getInputStream().read()).isEqualTo(7);
        }

        assertThat(neo.devenv("focus", "--off").succeeds().out()).contains("Port 3293 is free again");
        assertThat(PortRules.answers(3293)).isFalse();
    }

    @Test
    void aPortInUseIsRefusedWithItsHolder() {
        var neo = Watched.site(repository(3295), 0);
        neo.up("1", "feat");
        var main = neo.with("PORT", "3295").start(sandbox.path("log"), "java", "Site.java");
        Http.awaitPort(3295, sandbox.path("log"));

        assertThat(neo.launch("focus", "1").exits(1).err())
                .contains("port 3295 is held by java (process " + main.pid() + ") in " + neo.path());
        assertThat(neo.devenv("focus", "--json").json("id")).isNull();
        assertThat(neo.devenv("focus", "1", "--port", "3296").exits(1).err()).contains("reserved by neo-1-feat");
        assertThat(neo.launch("focus", "1", "--port", "3297").succeeds().out()).contains(":3297 leads to 1-feat");
    }

    private Place repository(int base) {
        var neo = sandbox.withoutDatabases()
                .repository("neo")
                .write("devenv.toml", "ports.base = " + base)
                .commit("Configure");
        sandbox.afterwards(() -> neo.devenv("focus", "--off"));
        return neo;
    }
}

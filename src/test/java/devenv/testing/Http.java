package devenv.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.ports.PortRules;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;

/** Requests to an app on loopback. */
public final class Http {
    private Http() {}

    public static String get(Object port, String path) {
        try {
            var connection = (HttpURLConnection)
                    URI.create("http://localhost:" + port + path).toURL().openConnection(java.net.Proxy.NO_PROXY);
            connection.setReadTimeout(60_000);
            int status = connection.getResponseCode();
            try (InputStream body = status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
                String text = body == null ? "" : new String(body.readAllBytes(), UTF_8);
                assertThat(status).as(text).isEqualTo(200);
                return text;
            }
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    public static void awaitPort(int port, Path log) {
        assertThat(Task.await(Duration.ofMinutes(2), () -> PortRules.answers(port)))
                .as(() -> "port " + port + " answers:\n" + Disk.read(log).orElse(""))
                .isTrue();
    }
}

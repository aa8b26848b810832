package devenv.address;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.Map;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class PortChangeTest {
    @Property(seed = "1", tries = 500)
    void aUrlKeepsAllButItsPort(
            @ForAll @StringLength(max = 20) String password,
            @ForAll @IntRange(max = 255) int index,
            @ForAll @IntRange(min = 1, max = 65535) int port) {
        String login = "me:" + URLEncoder.encode(password, UTF_8) + "@";
        var connection = Connections.in(Map.of("X", "rediss://" + login + "localhost/" + index + "?ssl=1&timeout=5"))
                .get(0);

        assertThat(connection.onPort(port, false))
                .contains(Map.of("X", "rediss://" + login + "localhost:" + port + "/" + index + "?ssl=1&timeout=5"));
        assertThat(connection.onPort(port, true))
                .contains(Map.of("X", "redis://127.0.0.1:" + port + "/" + index + "?timeout=5"));
    }

    @Property(seed = "2", tries = 2000)
    void anyUrlIsMovedToThePortOrLeftAlone(
            @ForAll @Chars({'a', '1', ':', '/', '@', '?', '&', '=', ',', '[', ']', '%'}) @StringLength(max = 14)
                    String rest) {
        var connection = Connections.in(Map.of("X", "redis://" + rest)).get(0);

        connection
                .onPort(20001, true)
                .ifPresent(moved ->
                        assertThat(connection.under(moved).address().server()).isEqualTo("127.0.0.1:20001"));
    }

    @Example
    void aFamilyGetsAKeyForItsPortAndKeepsItsIndex() {
        var family = Connections.in(
                        Map.of("CACHE_REDIS_HOST", "redis", "CACHE_REDIS_DB", "3", "CACHE_REDIS_PASSWORD", "null"))
                .get(0);

        assertThat(family.onPort(20001, true))
                .contains(Map.of("CACHE_REDIS_HOST", "127.0.0.1", "CACHE_REDIS_PORT", "20001"));
    }
}

package devenv.database;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.database.migrate.Version;
import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.text.Printable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class ParsersTest {
    private static final Host HOST = new Host(Map.of("HOME", "/nonexistent"), Path.of("."));

    @Provide
    Arbitrary<String> words() {
        return Arbitraries.strings()
                .withChars("ab1 é@:/?#%+&=*\\'")
                .ofMinLength(1)
                .ofMaxLength(12);
    }

    @Property(seed = "1", tries = 500)
    void aUrlReadsBackAsItWasWritten(
            @ForAll("words") String user,
            @ForAll("words") String password,
            @ForAll("words") String database,
            @ForAll boolean sixth) {
        var endpoint = new Endpoint(
                sixth ? "::1" : "db.test",
                6543,
                user,
                password,
                database,
                Map.of("sslmode", "require"),
                SqlEngine.POSTGRESQL);

        assertThat(ServerUrl.parse(endpoint.url(database), HOST)).isEqualTo(endpoint);
        assertThat(Printable.withoutPasswords(endpoint.url(database))).isEqualTo(endpoint.urlWithoutPassword(database));
    }

    @Property(seed = "2", tries = 500)
    void anyOtherTextIsAServerOrAClearError(@ForAll("words") String rest) {
        try {
            assertThat(ServerUrl.parse("postgres://" + rest, HOST).port()).isBetween(0, 65535);
        } catch (Failure failure) {
            assertThat(failure.code()).isEqualTo(ErrorCode.BAD_CONFIG);
        }
    }

    @Property(seed = "3", tries = 500)
    void versionsAreOrderedAsFlywayOrdersThem(
            @ForAll @Size(min = 1, max = 3) List<@IntRange(max = 11) Integer> a,
            @ForAll @Size(min = 1, max = 3) List<@IntRange(max = 11) Integer> b) {
        var left = a.stream().map(part -> "0" + part).collect(Collectors.joining("_"));
        var right = b.stream().map(String::valueOf).collect(Collectors.joining("."));

        int ours = Version.ofFile("V" + left + "__x.sql", "V", "__")
                .orElseThrow()
                .compareTo(Version.parse(right).orElseThrow());

        assertThat(Integer.signum(ours))
                .isEqualTo(Integer.signum(org.flywaydb.core.api.MigrationVersion.fromVersion(left)
                        .compareTo(org.flywaydb.core.api.MigrationVersion.fromVersion(right))));
    }
}

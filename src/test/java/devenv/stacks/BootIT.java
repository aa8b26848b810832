package devenv.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.testing.Http;
import devenv.testing.Place;
import devenv.testing.Result;
import devenv.testing.Sandbox;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With no configuration, each example whose tools {@code .ci/install-stacks} fetches runs on a database of its own. */
@Tag("provisioned")
class BootIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "turbo-next-drizzle, 210",
        "nest-typeorm, 212",
        "express-sequelize, 214",
        "nuxt-script, 216",
        "sveltekit-kysely, 218",
        "react-router-pg-migrate, 220",
        "adonis-lucid, 222",
        "fastapi-alembic, 224",
        "flask-migrate, 226",
        "django-pip, 228",
        "go-dbmate, 230"
    })
    void bootsAfterACommandMigratesOnceForAllWorktrees(String example, int issue) {
        var neo = Installed.repository(sandbox, example);

        boot(neo, issue);
        var second = neo.devenv("up", String.valueOf(issue + 1), "feat").succeeds();

        assertThat(second.all()).contains("cached");
        assertThat(sandbox.at("neo-" + (issue + 1) + "-feat").notes()).isEmpty();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({"express-startup, 240", "spring-liquibase, 241", "spring-sql-init, 242"})
    void bootsAndMigratesItself(String example, int issue) {
        boot(Installed.repository(sandbox, example), issue);
    }

    private void boot(Place neo, int issue) {
        var up = neo.devenv("up", String.valueOf(issue), "feat", "--json").succeeds();
        assertThat(up.json("ready")).as(up.all()).isEqualTo(true);
        var worktree = neo.at(up.text("path"));
        List<Object> ports = ports(up);
        assertThat(ports).map(String::valueOf).contains(String.valueOf(3000 + issue));

        Path log = sandbox.path("dev.log");
        Process dev = worktree.start(log, "sh", "-c", "bin/dev");
        Task.await(Duration.ofMinutes(2), () -> !dev.isAlive() || allServeNoNotes(ports));
        assertThat(allServeNoNotes(ports))
                .as(() -> ports + " serve /notes:\n" + up.all() + Disk.read(log).orElse(""))
                .isTrue();
        Http.get(3000 + issue, "/add/x");

        assertThat(ports)
                .allSatisfy(port -> assertThat(Http.get(port, "/notes")).isEqualTo("x"));
        assertThat(worktree.notes()).containsExactly("x");
        Apps.assertClean(neo, worktree);
    }

    /** Of the apps that start. A front end passes requests on to its back end. */
    private static List<Object> ports(Result up) {
        return up.list("apps").stream()
                .map(app -> (Map<?, ?>) app)
                .filter(app -> app.get("dev") != null)
                .<Object>map(app -> app.get("port"))
                .toList();
    }

    /** An open port is not enough, since a development server may show an error or a page of its own as it builds. */
    private static boolean allServeNoNotes(List<Object> ports) {
        try {
            return ports.stream().allMatch(port -> Http.get(port, "/notes").isEmpty());
        } catch (AssertionError | UncheckedIOException starting) {
            return false;
        }
    }
}

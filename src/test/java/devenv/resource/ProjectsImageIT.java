package devenv.resource;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Engine;
import devenv.testing.Sandbox;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With no server on the machine that will do, the databases are in a container of the image in the project's Compose file. */
@Tag("provisioned")
class ProjectsImageIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @ParameterizedTest
    @CsvSource({
        "MARIADB, devenv-test/mariadb:10, 3306, MySQL, which is not installed",
        "POSTGRESQL, devenv-test/pgvector:17, 5432, the extension vector"
    })
    void itServesEveryWorktreeAndKeepsItsDataWhenStopped(Engine engine, String image, int port, String reason) {
        var machine = new Machine(sandbox).withDocker();
        var neo = engine.repository(sandbox)
                .write("compose.yaml", "services: {db: {image: '" + image + "', ports: ['" + port + ":" + port + "']}}")
                .commit("Add a database");
        // P5: the daemon is known only through a context, as with Colima.
        machine.docker("context create other --docker host=$DOCKER_HOST && DOCKER_HOST= docker context use other");
        sandbox.withOnly("docker").set("DOCKER_HOST", "");

        assertThat(neo.devenv("up", "1", "feat", "--strict").succeeds().out())
                .contains("a container of " + image, reason);
        var first = neo.at("../neo-1-feat").note("first");
        var second = neo.up("2", "feat", "--data-from", "1").note("second");
        Stream.of("run 2", "down 2", "server stop", "restore 2")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());

        assertThat(sandbox.path("home/.testcontainers.properties")).doesNotExist();
        assertThat(first.notes()).containsExactly("first");
        assertThat(second.notes()).containsExactly("first", "second");
        assertThat(machine.containersAndNetworks()).singleElement().asString().startsWith("git-devenv-");
    }
}

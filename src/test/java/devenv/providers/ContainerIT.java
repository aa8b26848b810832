package devenv.providers;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Place;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** On the daemon and the images that {@code .ci/with-docker} makes. */
@Tag("provisioned")
class ContainerIT extends ProviderContract {
    private Place shell;

    @BeforeEach
    void usesTheTestDaemon() {
        assertThat(System.getenv("DEVENV_TEST_DOCKER"))
                .as("run under .ci/with-docker")
                .isNotNull()
                .isEqualTo(System.getenv("DOCKER_HOST"));
        sandbox.cold().inTurn().set("DOCKER_HOST", System.getenv("DOCKER_HOST"));
        shell = sandbox.at("");
        sandbox.afterwards(
                () -> shell.sh("docker ps -aq | xargs -r docker rm -f; docker volume ls -q | xargs -r docker volume rm")
                        .succeeds());
    }

    @Override
    void choose() {
        configure("provider = 'container'\nimage = 'devenv-test/postgres:17'");
    }

    @Test
    void oneContainerOutlivesTheCommandOnLoopbackAndKeepsItsPortAndData() {
        choose();
        var neo = sandbox.repositoryWithNotes("neo");
        var url = neo.launch("up", "42", "feat", "--json").succeeds().text("databases.development.url");
        var worktree = sandbox.at("neo-42-feat").note("kept");
        neo.up("7", "fix");
        assertThat(shell.sh("docker ps --format '{{.Ports}}'").out()).matches("127\\.0\\.0\\.1:\\d+->5432/tcp\n");

        neo.devenv("server", "stop").succeeds();
        assertThat(worktree.notes()).containsExactly("kept");
        shell.sh("docker rm -f $(docker ps -q)").succeeds();

        assertThat(worktree.up().notes()).containsExactly("kept");
        assertThat(worktree.env(".env")).containsEntry("DATABASE_URL", url);
        assertThat(worktree.sql("SHOW fsync")).containsExactly("on");
    }

    @Test
    void eachWorktreeHasItsOwnRedisUntilTeardown() {
        var neo = sandbox.withoutDatabases()
                .repository("neo")
                .write("devenv.toml", """
                services.redis = { image = "devenv-test/redis:7", port = 6379 }
                env.REDIS_PORT = "{{ services.redis.port }}"
                commands.dev = 'until redis-cli -p $REDIS_PORT ping >/dev/null 2>&1; do sleep 0.1; done; redis-cli -p $REDIS_PORT incr jobs'
                """)
                .commit("Configure");
        var first = neo.up("1", "feat");
        var second = neo.up("2", "feat");

        assertThat(Stream.of(first, first, second)
                        .map(worktree -> worktree.sh("bin/dev").succeeds().out().strip()))
                .containsExactly("1", "2", "1");
        shell.sh("docker kill $(docker ps -q)").succeeds();
        assertThat(second.sh("bin/dev").succeeds().out().strip()).isEqualTo("1");
        neo.devenv("down", "1").succeeds();

        assertThat(shell.sh("docker ps -a --format '{{.Names}}'").out())
                .hasLineCount(1)
                .contains("neo-2-feat-redis");
    }
}

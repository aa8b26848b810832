package devenv.resource;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.address.LocalPorts;
import devenv.testing.Http;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import devenv.text.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The real servers and tools that {@code .ci/with-docker} and {@code .ci/install-services} provide, in one sandbox. */
record Machine(Sandbox sandbox) {
    /** A service that keeps data on port 7700. Redis stands in for it, so that redis-cli can look inside. */
    static final String STORE = "image: devenv-test/store:1, stop_grace_period: 1s, "
            + "command: [redis-server, --port, '7700', --protected-mode, 'no', --appendonly, 'yes']";

    static String installed(String name) {
        Path path = Sandbox.PROJECT.resolve("target/services/" + name);
        assertThat(path).as("the result of .ci/install-services").exists();
        return path.toString();
    }

    /** With Compose as the docker command's plug-in. Whatever the test leaves on the daemon is removed. */
    Machine withDocker() {
        assertThat(System.getenv("DEVENV_TEST_DOCKER"))
                .as("run under .ci/with-docker")
                .isNotNull()
                .isEqualTo(System.getenv("DOCKER_HOST"));
        sandbox.inTurn().set("DOCKER_HOST", System.getenv("DOCKER_HOST"));
        sandbox.at("home/.docker/cli-plugins")
                .run(List.of("ln", "-s", installed("bin/docker-compose")))
                .succeeds();
        sandbox.afterwards(() -> sandbox.at("")
                .with("PATH", System.getenv("PATH"))
                .sh(
                        "docker ps -aq | xargs -r docker rm -f; docker volume ls -q | xargs -r docker volume rm; docker network prune -f")
                .succeeds());
        return this;
    }

    /** The user's own Redis, on its usual port. */
    Machine withUsersRedis() {
        sandbox.alone()
                .at("users-redis")
                .start(sandbox.path("users-redis/log"), "redis-server", "--bind", "127.0.0.1", "--save", "");
        Http.awaitPort(6379, sandbox.path("users-redis/log"));
        return this;
    }

    /** A place from which Docker seems stopped. */
    Place withoutDaemon(Place place) {
        return place.with("DOCKER_HOST", "unix://" + sandbox.path("stopped.sock"));
    }

    /** A Node app with these dependencies and this {@code .env}, which needs nothing installed. */
    Place app(String name, String dependencies, String env) {
        return sandbox.repository(name)
                .write(".gitignore", ".env*\nnode_modules\n")
                .write(
                        "package.json",
                        Json.write(Json.object(
                                "dependencies",
                                Arrays.stream(dependencies.split(" "))
                                        .collect(Collectors.toMap(key -> key, key -> "*")))))
                .write("devenv.toml", "commands.setup = []\ncommands.dev = 'true'\n")
                .write(".env", env)
                .commit("Add the app");
    }

    String redis(Object port, String command) {
        return sandbox.at("")
                .with("PATH", System.getenv("PATH"))
                .sh("redis-cli -p " + port + " " + command)
                .succeeds()
                .out()
                .strip();
    }

    /** The port in an address that a worktree's variables give. */
    static int port(Place worktree, String variable, String... options) {
        List<String> words = new ArrayList<>(List.of("env", "--json"));
        words.addAll(List.of(options));
        return LocalPorts.in(
                        worktree.devenv(words.toArray(String[]::new)).succeeds().text(variable))
                .get(0);
    }

    List<String> docker(String arguments) {
        return sandbox.at("").sh("docker " + arguments).succeeds().out().lines().toList();
    }

    List<String> containersAndNetworks() {
        return Stream.concat(
                        docker("ps -a --format '{{.Names}}'").stream(),
                        docker("network ls -f type=custom --format '{{.Name}}'").stream())
                .toList();
    }
}

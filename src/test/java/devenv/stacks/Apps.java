package devenv.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Examples;
import devenv.testing.Http;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.nio.file.Path;
import java.util.List;

/** What tests do with the small apps of {@link Examples}. Each serves {@code /notes} and {@code /add/BODY}. */
final class Apps {
    private Apps() {}

    /** What {@code .ci/install-stacks} fetched for an app. */
    static Path fetched(String name) {
        Path path = Sandbox.PROJECT.resolve("target/stacks/" + name);
        assertThat(path).as("the result of .ci/install-stacks").exists();
        return path;
    }

    static void copy(Path from, Place to) {
        to.run(List.of("cp", "-RPp", from.toString(), ".")).succeeds();
    }

    static int port(Place worktree) {
        return Integer.parseInt(worktree.devenv("env", "--json").succeeds().text("PORT"));
    }

    /** Starts a command, and returns the worktree's port once it answers. */
    static int serve(Place worktree, String command) {
        int port = port(worktree);
        Path log = worktree.sandbox().path(port + ".log");
        worktree.start(log, "sh", "-c", command);
        Http.awaitPort(port, log);
        return port;
    }

    static void assertClean(Place... checkouts) {
        assertThat(checkouts)
                .allSatisfy(checkout ->
                        assertThat(checkout.git("status", "--porcelain")).isEmpty());
    }
}

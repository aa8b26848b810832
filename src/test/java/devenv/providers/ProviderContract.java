package devenv.providers;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What every provider must do. */
abstract class ProviderContract {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    /** Makes this provider the sandbox user's choice. */
    abstract void choose();

    @Test
    void runsTheWholeLife() {
        choose();
        var neo = sandbox.repositoryWithNotes("neo");
        var worktree = neo.up("42", "feat").note("kept");
        var other = neo.devenv("up", "15", "fix").succeeds();
        assertThat(other.out()).contains("cached");
        assertThat(sandbox.at("neo-15-fix").notes()).isEmpty();

        worktree.write("db/migration/V2__tags.sql", "CREATE TABLE tags ();")
                .up()
                .devenv("db", "snapshot")
                .succeeds();
        try (var app = worktree.connect()) {
            assertThat(neo.up("7", "fix", "--data-from", "42").notes()).containsExactly("kept");
            app.execute("TABLE tags");
            neo.devenv("down", "42", "--force").succeeds();
        }
        neo.devenv("restore", "42").succeeds();
        assertThat(worktree.notes()).containsExactly("kept");
        worktree.devenv("db", "reset").succeeds();
        assertThat(worktree.notes()).isEmpty();

        Stream.of("down 42 --force", "down 7", "gc --all --yes", "doctor")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());
        try (var session = sandbox.at("neo-15-fix").connect()) {
            assertThat(Place.databasesOf(session)).containsExactly("neo_development_wt_15-fix", "neo_test_wt_15-fix");
        }
    }

    void configure(String settings) {
        sandbox.at("home").write(".config/git-devenv/config.toml", "[database]\n" + settings);
    }
}

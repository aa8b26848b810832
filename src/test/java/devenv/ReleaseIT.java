package devenv;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The current build takes over from a real earlier one, which {@code .ci/build-release} makes from the history. */
@Tag("provisioned")
class ReleaseIT {
    private static final Path RELEASE = Sandbox.PROJECT.resolve("target/releases/0b70018");
    private static final String PORTRAIT =
            "cksum draft staged done .env; git status --porcelain=v2 --branch; git log -g --format='%H %gs' HEAD $(git branch --show-current)";

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void findsEveryFileAndRowThatTheFirstReleaseStored() {
        var neo = sandbox.cold()
                .repositoryWithNotes("neo")
                .write("devenv.toml", "commands.dev = 'echo serving $PORT'")
                .commit("Configure");
        sandbox.at("installed/bin")
                .sh("cp " + RELEASE.resolve("bin/devenv") + " . && ln -s " + RELEASE.resolve("target/lib") + " ..")
                .succeeds();
        Map<String, String> portraits = new HashMap<>();
        for (String id : List.of("1-feat", "2-feat", "3-feat")) {
            old(neo, "up " + id);
            var worktree = sandbox.at("neo-" + id).write("done", id).commit("Work");
            worktree.git("commit", "-q", "--amend", "-m", "Work on " + id);
            old(worktree, "db shell -c \"INSERT INTO notes (body) VALUES ('saved in " + id + "')\"");
            old(worktree, "db snapshot early");
            old(worktree, "db shell -c \"INSERT INTO notes (body) VALUES ('later')\"");
            portraits.put(
                    id,
                    worktree.write("draft", id)
                            .write("staged", id)
                            .sh("git add staged; " + PORTRAIT)
                            .succeeds()
                            .out());
        }
        neo.git("merge", "-q", "3-feat");
        old(neo, "down 2 --force");
        old(neo, "down 3 --force");
        old(neo, "up 4 feat");
        old(neo, "server stop");
        neo.git("gc", "-q", "--prune=now");

        sandbox.at("installed")
                .sh("rm lib && ln -sf " + Sandbox.PROJECT.resolve("bin/devenv") + " bin/devenv")
                .succeeds();

        assertThat(sandbox.at("neo-1-feat").sh("bin/dev").succeeds().out()).isEqualTo("serving 3001\n");
        sandbox.at("neo-4-feat").work("four");
        assertThat(neo.sh("git merge -q --no-edit 4-feat").succeeds().err()).contains("4-feat was merged. Removed it");
        Stream.of("2", "3").forEach(id -> neo.launch("restore", id).succeeds());
        portraits.forEach((id, portrait) -> {
            var worktree = sandbox.at("neo-" + id);
            assertThat(worktree.sh(PORTRAIT).succeeds().out()).isEqualTo(portrait);
            assertThat(worktree.notes()).containsExactly("saved in " + id, "later");
            worktree.devenv("db", "rollback", "early").succeeds();
            assertThat(worktree.notes()).containsExactly("saved in " + id);
        });
        // A cached schema is for one version of PostgreSQL, and that release came with an earlier one.
        assertThat(neo.launch("up", "5", "feat").succeeds().out()).contains("1 migration");
        assertThat(neo.launch("up", "6", "feat").succeeds().out()).contains("cached");
        neo.sh("devenv doctor && git fsck --strict && git lfs install").succeeds();
    }

    private void old(Place place, String arguments) {
        place.sh(sandbox.path("installed/bin/devenv") + " " + arguments).succeeds();
    }
}

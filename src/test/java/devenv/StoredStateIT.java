package devenv;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.testing.Sandbox;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoredStateIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            neo/.git/devenv/worktrees/42-feat.json | {"format": 1, "tok
            neo/.git/devenv/worktrees/42-feat.json | {"format": 1, "token": 7}
            neo/.git/devenv/worktrees/42-feat.json | ''
            neo/.git/devenv/repository.json        | null
            data/state/ports.json                  | []
            data/state/machine.json                | nonsense
            data/state/repositories.json           | {"format": 1}
            """)
    @Tag("exhaustive")
    void aDamagedFileIsSetAsideAndRebuiltAndCausesNoDrop(String file, String content) {
        var neo = sandbox.repositoryWithNotes("neo");
        var worktree = neo.up("42", "feat").note("kept");
        worktree.devenv("db", "snapshot", "saved").succeeds();
        sandbox.at("").write(file, content);

        Stream.of("gc --all --yes", "doctor --fix")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());

        var info = neo.devenv("up", "42", "feat", "--json").succeeds();
        assertThat(List.of(info.json("port"), info.json("snapshots"), worktree.notes()))
                .containsExactly(3042, List.of("saved"), List.of("kept"));
        assertThat(Disk.list(sandbox.path(file).getParent()))
                .anyMatch(path -> path.toString().contains(".json.damaged-"));
    }

    @Test
    void aDamagedTrashEntryIsNeverFreed() {
        var neo = sandbox.withoutDatabases().repository("neo");
        neo.up("42", "feat").write("draft", "text");
        var entry = neo.at(".git/devenv/trash/"
                        + neo.devenv("down", "42", "--force", "--json").text("key"))
                .write("entry.json", "{");

        neo.devenv("gc", "--all", "--yes").succeeds();

        assertThat(entry.read("tree/draft")).isEqualTo("text");
        assertThat(neo.devenv("doctor").exits(1).out()).contains(entry.path().toString());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "neo/.git/devenv/worktrees/42-feat.json",
                "neo/.git/devenv/repository.json",
                "data/state/ports.json"
            })
    void stateFromANewerVersionIsRefusedUntouched(String file) {
        var neo = sandbox.withoutDatabases().repository("neo");
        var worktree = neo.up("42", "feat");
        sandbox.at("").write(file, "{\"format\": 2}");

        for (String line : List.of("up 42 feat", "down 42 --force", "gc --all --yes")) {
            assertThat(neo.devenv((line + " --json").split(" ")).exits(1).text("error.code"))
                    .as(line)
                    .isEqualTo("newer_state");
        }

        assertThat(sandbox.at("").read(file)).isEqualTo("{\"format\": 2}");
        assertThat(worktree.path()).exists();
    }
}

package devenv;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Submodules, and clones in ignored directories. */
class InnerRepositoriesIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private Place neo;
    private Place worktree;

    @BeforeEach
    void aWorktreeWithASubmodule() {
        var library = sandbox.withoutDatabases().repository("library");
        var origin = sandbox.repository("origin").write(".gitignore", "vendor/\n");
        origin.git("submodule", "-q", "add", library.path().toString(), "libs/one");
        origin.commit("Add a library");
        sandbox.at("").git("clone", "-q", "origin", "neo");
        neo = sandbox.at("neo");
        worktree = neo.up("7", "fix");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "git -C libs/one switch -qc fix && patch libs/one && git commit -qam Use && git submodule -q deinit libs/one",
                "patch libs/one && git commit -qam Use && git submodule -q update --remote && git commit -qam Back",
                "git clone -q ../library vendor/two && patch vendor/two",
                "git clone -q ../library vendor && patch vendor"
            })
    void theOnlyCopyOfACommitIsKept(String script) {
        worktree.work("done")
                .sh("patch() { git -C $1 commit -q --allow-empty -m 'The patch'; }; " + script)
                .succeeds();
        neo.git("merge", "-q", "7-fix");

        assertThat(neo.devenv("sweep").succeeds().out()).contains("only copy of work");
        assertThat(neo.devenv("down", "7").exits(3).err()).contains("The patch");
    }

    @Test
    void whatWasPushedOrAmendedAwayHoldsNothingUp() {
        var library = worktree.at("libs/one").work("patch");
        library.git("commit", "-q", "--amend", "-m", "Say it better");
        library.git("push", "-q", "origin", "HEAD:refs/heads/patched");
        worktree.git("clone", "-q", "../library", "vendor/two");
        worktree.commit("Use the patch");
        neo.git("merge", "-q", "7-fix");

        assertThat(neo.devenv("sweep", "--json").list("removed")).containsExactly("7-fix");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cd neo && devenv convert                                            | neo-7-fix
            mv neo trinity && cd trinity && devenv list                         | neo-7-fix
            mkdir far && mv neo-7-fix far/away && cd far/away && devenv list    | far/away
            mv neo-7-fix near && cd near && git worktree repair && devenv up    | near
            """)
    void aSubmoduleStillWorksAfterAMove(String script, String place) {
        sandbox.at("").sh(script).succeeds();

        var moved = sandbox.at(place);
        assertThat(moved.git("status", "--porcelain")).isEmpty();
        assertThat(moved.at("libs/one").git("rev-parse", "--show-toplevel"))
                .isEqualTo(moved.file("libs/one").toString());
    }

    @Test
    void aWorktreeThatGitCannotReadIsBrokenAndNotMissing() {
        Disk.write(worktree.file("libs/one/.git"), "gitdir: nowhere\n", Disk.READABLE);

        assertThat(neo.devenv("info", "7", "--json").json("state")).isEqualTo("broken");
        neo.up("7");
        assertThat(neo.devenv("info", "7", "--json").json("state")).isEqualTo("clean");
    }
}

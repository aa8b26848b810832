package devenv;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.testing.Kills;
import devenv.testing.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Kills the real process, and its children, as it announces each step and at random times. */
@Tag("exhaustive")
class CrashesIT {
    private enum Scenario {
        UP("up 7 fix"),
        DOWN("down 42 --force"),
        RESTORE("restore 42"),
        RESET("db reset 42"),
        ROLLBACK("db rollback 42 saved"),
        CONVERT("convert");

        private final String command;

        Scenario(String command) {
            this.command = command;
        }
    }

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private int attempts;

    @ParameterizedTest
    @EnumSource(Scenario.class)
    void aKillAtAnyStepLosesNothing(Scenario scenario) throws IOException {
        int step = 1;
        while (crash(scenario, step, 0, "KILL")) {
            step++;
        }
        assertThat(step).isGreaterThan(2);
    }

    @ParameterizedTest
    @EnumSource(Scenario.class)
    void aKillOrCtrlCAtARandomTimeLosesNothing(Scenario scenario) throws IOException {
        var random = new Random(scenario.ordinal());
        int landed = 0;
        for (int i = 0; i < 6; i++) {
            landed += crash(scenario, 1 + random.nextInt(2), random.nextInt(i * 40 + 1), i % 2 == 0 ? "KILL" : "INT")
                    ? 1
                    : 0;
        }
        assertThat(landed).isPositive();
    }

    @Test
    void aBranchThatAKilledGitLeftLockedIsFreed() {
        var neo = sandbox.repositoryWithNotes("neo");
        // Git calls this hook while it holds the locks, and the checkout is the first to call it from the worktree.
        neo.script(".git/hooks/reference-transaction", """
                #!/bin/sh
                case "$1 $PWD $(cat)" in prepared\\ *neo-7-fix*refs/heads/7-fix*) rm "$0" && kill -KILL 0 ;; esac
                """);
        neo.run(List.of("perl", "-MPOSIX", "-e", "setsid; exec qw(devenv up 7 fix)"));
        assertThat(neo.file(".git/refs/heads/7-fix.lock")).exists();

        neo.up("7", "fix").work("committed");

        assertThat(neo.devenv("doctor").succeeds().all()).contains("every record matches");
    }

    @Test
    void aServerKilledInMidMigrationLeavesNoBrokenTemplate() {
        var neo = sandbox.repositoryWithNotes("neo");
        var kept = neo.up("42", "feat").note("kept");
        neo.write("db/migration/V2__slow.sql", "INSERT INTO notes (body) VALUES ('once'); SELECT pg_sleep(3);")
                .commit("Slow");
        var up = Task.start(() -> neo.launch("up", "7", "fix"));
        try (var server = neo.server()) {
            assertThat(Task.await(
                            Duration.ofMinutes(1),
                            () -> server.holds("EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep')")))
                    .isTrue();
        }
        var postmaster = ProcessHandle.of(Long.parseLong(sandbox.at("data/cluster-17")
                        .read("postmaster.pid")
                        .lines()
                        .findFirst()
                        .orElseThrow()))
                .orElseThrow();
        Stream.concat(Stream.of(postmaster), postmaster.descendants()).toList().forEach(ProcessHandle::destroyForcibly);

        assertThat(up.join().exits(1).err()).contains("lost the connection");

        assertThat(neo.up("7", "fix").notes()).containsExactly("once");
        assertThat(kept.notes()).containsExactly("kept");
        neo.devenv("doctor").succeeds();
    }

    @Test
    @Tag("provisioned")
    void aFullDiskGivesAClearErrorAndLosesNothing() {
        var disk = sandbox.at("small");
        sandbox.at("").sh("mount -t tmpfs -o size=4m,mode=755 tmpfs small").succeeds();
        sandbox.afterwards(() -> sandbox.at("").sh("umount small").succeeds());
        var neo = sandbox.repositoryWithNotes("small/neo");
        var worktree = neo.up("42", "feat").write("draft", "text").note("kept");

        for (int spare = 0; spare <= 64; spare += 4) {
            disk.sh("cat /dev/zero > filler; truncate -s -" + spare + "K filler");
            for (String line : List.of("up 7 fix", "down 42 --force")) {
                var result = neo.devenv(line.split(" "));
                assertThat(result.exitCode() == 0 ? "space" : result.err())
                        .as(line)
                        .doesNotContain("unexpected")
                        .containsIgnoringCase("space");
            }
            Disk.delete(disk.file("filler"));
            neo.devenv("doctor").succeeds();
            Stream.of("down 7", "restore 42").forEach(line -> neo.devenv(line.split(" ")));
            assertThat(worktree.read("draft")).isEqualTo("text");
            assertThat(worktree.notes()).containsExactly("kept");
        }
    }

    /** Says whether the command got as far as that step. */
    private boolean crash(Scenario scenario, int step, int delay, String signal) throws IOException {
        var neo = sandbox.repositoryWithNotes("neo" + ++attempts)
                .write(".gitignore", "*.key\n")
                .commit("Ignore")
                .write("main.key", "ignored");
        var worktree = neo.up("42", "feat").work("committed").write("draft", "text");
        if (scenario == Scenario.ROLLBACK) {
            worktree.devenv("db", "snapshot", "saved").succeeds();
        }
        worktree.note("kept");
        if (scenario == Scenario.RESTORE) {
            neo.devenv("down", "42", "--force").succeeds();
        }

        boolean reached = Kills.kill(neo, scenario.command, step, delay, signal);

        var where = scenario + " at step " + step + " + " + delay + " ms, " + signal;
        assertThat(neo.devenv("doctor").all())
                .as(where)
                .contains("every record matches")
                .doesNotContain("PROBLEM", "warning");
        if (!Files.exists(worktree.path())) {
            neo.devenv("restore", "42").succeeds();
        }
        if (worktree.notes().isEmpty()) {
            var snapshots = worktree.devenv("info", "--json").list("snapshots");
            worktree.devenv("db", "rollback", String.valueOf(snapshots.get(snapshots.size() - 1)))
                    .succeeds();
        }
        assertThat(worktree.notes()).as(where).containsExactly("kept");
        assertThat(worktree.git("status", "--porcelain") + worktree.read("committed"))
                .as(where)
                .isEqualTo("?? draftcommitted\n");
        assertThat(neo.up("7", "fix").read("main.key")).as(where).isEqualTo("ignored");
        Stream.of("down 7", "down 42 --force", "gc --all --yes")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());
        assertThat(neo.databases()).as(where).isEmpty();
        return reached;
    }
}

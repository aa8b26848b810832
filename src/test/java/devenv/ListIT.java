package devenv;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ListIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    /** {@code list} reads the history of all at once, where {@code info} asks git about one. */
    @Test
    void saysOfEachWorktreeWhatInfoDoes() {
        Place neo = sandbox.withoutDatabases().repository("neo");
        neo.up("1", "feat").work("open");
        neo.up("2", "feat").work("squashed").work("too");
        neo.up("3", "feat").work("merged");
        Place caughtUp = neo.work("first").up("4", "feat").work("caught-up");
        neo.up("5", "feat").work("half").work("left-out");
        neo.up("6", "feat");
        neo.up("7", "feat").work("abandoned").git("reset", "--hard", "HEAD~");
        neo.work("half");
        caughtUp.git("merge", "--no-edit", "main");
        caughtUp.work("later");
        neo.git("merge", "--no-edit", "3-feat");
        for (String branch : List.of("2-feat", "4-feat")) {
            neo.git("merge", "--squash", branch);
            neo.commit("Squash");
        }

        assertListAgreesWithInfo(neo);
        assertThat(neo.devenv("list").out().split("(?<!not) merged into main")).hasSize(4);

        neo.up("8", "feat")
                .sh("git checkout -q --orphan unrelated && git commit -qm Start")
                .succeeds();
        assertListAgreesWithInfo(neo);
    }

    private static void assertListAgreesWithInfo(Place neo) {
        List<Object> rows = neo.devenv("list", "--json").succeeds().list("");
        assertThat(rows).hasSizeGreaterThan(7);
        for (Object row : rows) {
            Map<?, ?> listed = (Map<?, ?>) row;
            Map<?, ?> alone = (Map<?, ?>) neo.devenv("info", String.valueOf(listed.get("id")), "--json")
                    .json("");
            listed.forEach((key, value) -> assertThat(alone.get(key))
                    .as("%s of %s", key, listed.get("id"))
                    .isEqualTo(value));
        }
    }
}

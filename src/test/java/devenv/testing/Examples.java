package devenv.testing;

import java.util.List;

/** The small apps in {@code src/test/resources/apps}. */
public final class Examples {
    private Examples() {}

    /** A repository that holds one. Files named {@code dot.*} get their dot, so that they mean nothing to ours. */
    public static Place repository(Sandbox sandbox, String example) {
        Place neo = sandbox.repository("neo");
        neo.run(List.of("cp", "-RPp", Sandbox.PROJECT.resolve("src/test/resources/apps/" + example) + "/.", "."))
                .succeeds();
        neo.sh("find . -depth -name 'dot.*' | while read -r name; do mv \"$name\" \"${name%/*}/${name##*/dot}\"; done")
                .succeeds();
        return neo.commit("Add the app");
    }
}

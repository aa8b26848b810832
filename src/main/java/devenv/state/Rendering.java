package devenv.state;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What {@code up} last worked out and wrote, so that other commands need not work it out again.
 *
 * @param files a hash of each generated file as devenv wrote it, which tells a hand edit
 * @param migrations the directories of Flyway migrations
 */
public record Rendering(
        Map<String, Variables> apps, Map<String, String> files, List<String> migrations, String historyTable) {
    public static final Rendering NONE = new Rendering(Map.of(), Map.of(), List.of(), "");

    /** One app's variables, and its directory in the worktree. */
    public record Variables(String directory, Map<String, String> development, Map<String, String> test) {
        public Variables {
            Stream.of(directory, development, test).forEach(Objects::requireNonNull);
        }
    }

    public Rendering {
        Stream.of(apps, files, migrations, historyTable).forEach(Objects::requireNonNull);
    }

    /** The variables of the app that holds a directory, given from the worktree's root. */
    public Map<String, String> variablesAt(String directory, boolean test) {
        Variables nearest = null;
        for (Variables app : apps.values()) {
            boolean holds = app.directory.isEmpty() || (directory + "/").startsWith(app.directory + "/");
            if (holds && (nearest == null || app.directory.length() > nearest.directory.length())) {
                nearest = app;
            }
        }
        return nearest == null ? Map.of() : test ? nearest.test : nearest.development;
    }
}

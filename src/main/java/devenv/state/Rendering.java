package devenv.state;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What {@code up} last worked out and wrote, so that other commands need not work it out again.
 *
 * @param files a hash of each generated file as devenv wrote it, which tells a hand edit
 * @param server the {@link #fingerprint} of what was rendered
 */
public record Rendering(Map<String, Variables> apps, Map<String, String> files, Migrations migrations, String server) {
    public static final Rendering NONE = new Rendering(Map.of(), Map.of(), new Migrations(List.of(), "", ""), "");

    /**
     * The development database's Flyway migrations.
     *
     * @param applied a hash of their file names when they were last all applied
     */
    public record Migrations(List<String> directories, String historyTable, String applied) {
        public Migrations {
            Stream.of(directories, historyTable, applied).forEach(Objects::requireNonNull);
        }
    }

    /** One app's variables, and its directory in the worktree. */
    public record Variables(String directory, Map<String, String> development, Map<String, String> test) {
        public Variables {
            Stream.of(directory, development, test).forEach(Objects::requireNonNull);
        }
    }

    public Rendering {
        Stream.of(apps, files, migrations, server).forEach(Objects::requireNonNull);
    }

    /** Changes when the worktree's place or ports do, or a server's address or password. */
    public static String fingerprint(WorktreeRecord record, Function<DatabaseRecord, String> urls) {
        StringBuilder facts = new StringBuilder(record.path())
                .append(' ')
                .append(record.ports().slot());
        for (Map.Entry<String, Integer> port : new TreeMap<>(record.ports().named()).entrySet()) {
            facts.append(port.getKey().startsWith(WorktreeRecord.Ports.PROCESS_PREFIX) ? "" : " " + port.getValue());
        }
        for (DatabaseRecord database : record.databases()) {
            facts.append(database.inUse() ? " " + urls.apply(database) : "");
        }
        return facts.toString();
    }

    /** Whether devenv itself gave a variable this value. */
    public boolean mentions(String value) {
        return apps.values().stream().anyMatch(app -> app.development.containsValue(value));
    }

    public Rendering withNothingApplied() {
        return with(new Migrations(migrations.directories, migrations.historyTable, ""));
    }

    public Rendering with(Migrations other) {
        return new Rendering(apps, files, other, server);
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

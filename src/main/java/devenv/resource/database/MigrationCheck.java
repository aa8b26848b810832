package devenv.resource.database;

import devenv.database.migrate.MigrationFiles;
import devenv.database.migrate.Version;
import devenv.git.Git;
import devenv.git.Refs;
import devenv.git.Repository;
import devenv.project.Project;
import devenv.workspace.Checkout;
import devenv.workspace.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Finds the migration versions that will go wrong when branches meet. */
public final class MigrationCheck {
    private final Repository repository;
    private final Settings settings;
    private final Supplier<List<Checkout>> everyone;
    private final Map<String, MigrationFiles> read = new ConcurrentHashMap<>();

    public MigrationCheck(Repository repository, Settings settings, Supplier<List<Checkout>> everyone) {
        this.repository = repository;
        this.settings = settings;
        this.everyone = everyone;
    }

    /** Finds the directories afresh, so that it works where {@code up} has not run, as in CI. */
    public List<String> problems(Checkout checkout, Project project) {
        return problems(
                checkout,
                project.all().stream()
                        .flatMap(app -> app.migration().directories().stream().map(app::pathOf))
                        .toList());
    }

    /** The directories of migrations are given from the worktree's root. */
    public List<String> problems(Checkout checkout, List<String> directories) {
        List<String> bases = settings.mergeTargets(checkout.record());
        if (directories.isEmpty() || checkout.isMissing() || bases.isEmpty()) {
            return List.of();
        }
        MigrationFiles mine = filesOf(checkout, directories);
        MigrationFiles merged = new MigrationFiles(bases.stream()
                .flatMap(base -> filesOf(base, directories).names().stream())
                .collect(Collectors.toSet()));
        SortedMap<Version, String> own = mine.without(merged).versions();
        if (own.isEmpty()) {
            return List.of();
        }
        List<String> problems =
                new ArrayList<>(compare(own, merged.without(mine).versions(), Refs.shortName(bases.get(0))));
        if (problems.isEmpty()) {
            problems.addAll(compare(own, merged.versions(), Refs.shortName(bases.get(0))));
        }
        for (Checkout other : everyone.get()) {
            if (!other.path().equals(checkout.path()) && !other.isMissing()) {
                MigrationFiles theirs = filesOf(other, directories).without(merged);
                // What a stacked branch shares with this one is no rival.
                problems.addAll(compare(
                        mine.without(merged).without(theirs).versions(),
                        theirs.without(mine).versions(),
                        other.id()));
            }
        }
        return problems;
    }

    private static List<String> compare(
            SortedMap<Version, String> own, SortedMap<Version, String> theirs, String owner) {
        List<String> problems = new ArrayList<>();
        own.forEach((version, name) -> {
            if (theirs.containsKey(version)) {
                problems.add(name + " has the same version as " + theirs.get(version) + " in " + owner);
            } else if (!theirs.isEmpty() && theirs.lastKey().compareTo(version) > 0) {
                problems.add(name + " falls behind " + theirs.get(theirs.lastKey()) + " in " + owner);
            }
        });
        return problems;
    }

    private MigrationFiles filesOf(Checkout checkout, List<String> directories) {
        return read.computeIfAbsent(
                checkout.path() + ":" + directories, key -> MigrationFiles.in(checkout.path(), directories));
    }

    private MigrationFiles filesOf(String ref, List<String> directories) {
        return read.computeIfAbsent(ref + ":" + directories, key -> {
            List<String> command = new ArrayList<>(
                    List.of("--literal-pathspecs", "ls-tree", "-r", "-z", "--name-only", "--full-tree", ref, "--"));
            directories.forEach(directory -> command.add(directory.isEmpty() ? "." : directory));
            return new MigrationFiles(Git.split(repository.git().feed("", command)).stream()
                    .map(path -> path.substring(path.lastIndexOf('/') + 1))
                    .collect(Collectors.toSet()));
        });
    }
}

package devenv.resource.database;

import devenv.database.migrate.Revision;
import devenv.git.Git;
import devenv.git.Refs;
import devenv.platform.Disk;
import devenv.project.App;
import devenv.project.Project;
import devenv.text.TextFile;
import devenv.workspace.Checkout;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Finds the migrations of Rails, Django and Alembic that will clash when branches meet. */
public final class RevisionCheck {
    private final Git git;
    private final Checkout checkout;
    private final List<App> apps;

    public RevisionCheck(Git git, Checkout checkout, Project project) {
        this.git = git;
        this.checkout = checkout;
        this.apps = project.all().stream()
                .filter(app -> app.migration().byCommand())
                .toList();
    }

    /** The bases are the refs that the branch will be merged into. */
    public List<String> problems(List<String> bases, List<Checkout> everyone) {
        Map<String, Revision> mine = in(checkout);
        if (mine.isEmpty()) {
            return List.of();
        }
        Set<String> problems = new LinkedHashSet<>();
        Set<String> merged = new HashSet<>();
        for (String base : bases) {
            Map<String, Revision> theirs = read(
                    Git.split(git.run("ls-tree", "-r", "-z", "--name-only", "--full-tree", base)),
                    path -> git.run("cat-file", "blob", base + ":" + path),
                    mine);
            // What this branch has deleted or renamed since it left the base is gone from the merge too.
            git.in(checkout.path())
                    .ask("merge-base", "HEAD", base)
                    .ifPresent(fork ->
                            Git.split(git.run("ls-tree", "-r", "-z", "--name-only", "--full-tree", fork)).stream()
                                    .filter(path -> !mine.containsKey(path))
                                    .forEach(theirs::remove));
            problems.addAll(Revision.clashes(mine.values(), theirs.values(), Refs.shortName(bases.get(0)), true));
            merged.addAll(theirs.keySet());
        }
        for (Checkout other : everyone) {
            if (!other.path().equals(checkout.path()) && !other.isMissing() && !merged.containsAll(mine.keySet())) {
                Map<String, Revision> theirs = in(other);
                Set<String> inItsFork = bases.stream()
                        .limit(1)
                        .flatMap(base -> git.in(other.path()).ask("merge-base", "HEAD", base).stream())
                        .flatMap(fork ->
                                Git.split(git.run("ls-tree", "-r", "-z", "--name-only", "--full-tree", fork)).stream())
                        .collect(Collectors.toSet());
                // What it has only from the base has been compared already.
                theirs.keySet()
                        .removeIf(
                                path -> !mine.containsKey(path) && (merged.contains(path) || inItsFork.contains(path)));
                problems.addAll(Revision.clashes(mine.values(), theirs.values(), other.id(), false));
            }
        }
        return List.copyOf(problems);
    }

    private Map<String, Revision> in(Checkout place) {
        List<String> paths = apps.isEmpty()
                ? List.of()
                : Git.split(git.in(place.path()).run("ls-files", "-z", "--cached", "--others", "--exclude-standard"));
        return read(
                paths.stream()
                        .filter(path -> toolOf(path).isPresent()
                                && Disk.exists(place.path().resolve(path)))
                        .toList(),
                path -> TextFile.readIfText(place.path().resolve(path)).orElse(""),
                Map.of());
    }

    /** @param known those that need not be read again */
    private Map<String, Revision> read(List<String> paths, UnaryOperator<String> texts, Map<String, Revision> known) {
        Map<String, Revision> revisions = new TreeMap<>();
        for (String path : paths) {
            Optional.ofNullable(known.get(path))
                    .or(() -> toolOf(path).flatMap(tool -> Revision.read(tool, path, () -> texts.apply(path))))
                    .ifPresent(revision -> revisions.put(path, revision));
        }
        return revisions;
    }

    private Optional<String> toolOf(String path) {
        return apps.stream()
                .filter(app -> path.startsWith(app.pathOf(""))
                        && Revision.isAt(app.migration().tool(), path))
                .map(app -> app.migration().tool())
                .findFirst();
    }
}

package devenv.resource.database;

import devenv.database.Catalog;
import devenv.database.Label;
import devenv.naming.DatabaseName;
import devenv.platform.Reporter;
import devenv.state.DatabaseRecord;
import devenv.state.RepositoryState;
import devenv.state.UserState;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The databases on one server that no worktree has any more. Only {@code gc} drops them, after asking. */
public record StrayDatabases(Catalog catalog, UserState user, Reporter reporter) {
    /** Rails, Laravel and pytest-xdist add a number to the test database's name. Django puts {@code test_} before any. */
    private static final Pattern COPY_FOR_TESTS =
            Pattern.compile("(?:test_(.+_wt_.+?)|(.+_test_wt_.+?)(?=[-_]))((?:_test)?[-_](?:gw)?\\d{1,3})?");

    /** Those that carry the comment of a worktree whose repository is gone. */
    public List<Catalog.Entry> ofRepositories(Predicate<String> isGone) {
        String machine = user.machineId();
        return catalog.labelled().stream()
                .filter(entry -> entry.label()
                        .filter(label -> label.kind().equals(Label.WORKTREE)
                                && label.machine().equals(machine)
                                && isGone.test(label.repository()))
                        .isPresent())
                .toList();
    }

    /** What test runners made beside a database that has gone since. On a server that others use, they may be anyone's. */
    public List<Catalog.Entry> ofTestRunners() {
        if (catalog.server().isShared()) {
            return List.of();
        }
        List<Catalog.Entry> copies = catalog.uncommented().stream()
                .filter(entry -> !originsOf(entry.name().value()).isEmpty())
                .filter(entry -> originsOf(entry.name().value()).stream()
                        .allMatch(name -> catalog.find(new DatabaseName(name)).isEmpty()))
                .toList();
        Set<String> recorded = copies.isEmpty() ? Set.of() : recordedNames();
        return copies.stream()
                .filter(entry -> !recorded.contains(entry.name().value()))
                .toList();
    }

    /** The names that it may have been made from; none if it is no copy for tests. */
    static List<String> originsOf(String name) {
        Matcher copy = COPY_FOR_TESTS.matcher(name);
        if (!copy.matches()) {
            return List.of();
        }
        // A worktree's own name may end in a number too.
        return copy.group(1) == null
                ? List.of(copy.group(2))
                : List.of(copy.group(1), name.substring("test_".length()));
    }

    /** A test database that its runner has made anew has no comment either. */
    private Set<String> recordedNames() {
        return user.repositories().values().stream()
                .flatMap(path -> new RepositoryState(Path.of(path), reporter).records().stream())
                .flatMap(record -> record.databases().stream())
                .map(DatabaseRecord::name)
                .collect(Collectors.toSet());
    }
}

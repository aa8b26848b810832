package devenv.inspect;

import devenv.database.migrate.History;
import devenv.database.migrate.MigrationFiles;
import devenv.database.sql.Session;
import devenv.error.Failure;
import devenv.git.Refs;
import devenv.git.Repository;
import devenv.git.WorkingCopy;
import devenv.git.Worktree;
import devenv.lifecycle.SafetyGate;
import devenv.platform.Task;
import devenv.ports.PortRules;
import devenv.provision.MigrationCheck;
import devenv.state.DatabaseRecord;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Gathers each worktree's status. It starts no server, and runs one {@code git status} for each. */
public final class Dashboard {
    private final Workspace workspace;
    private final Repository repository;
    private final Map<String, Boolean> running = new ConcurrentHashMap<>();
    private final Map<String, List<Integer>> distances = new ConcurrentHashMap<>();

    public Dashboard(Workspace workspace) {
        this.workspace = workspace;
        this.repository = workspace.repository();
    }

    public List<Status> all() {
        List<Checkout> checkouts = workspace.checkouts().all();
        MigrationCheck check = new MigrationCheck(workspace, () -> checkouts);
        return Task.map(checkouts, checkout -> status(checkout, check));
    }

    public Status of(Checkout checkout) {
        return status(checkout, new MigrationCheck(workspace, workspace.checkouts()::all));
    }

    private Status status(Checkout checkout, MigrationCheck check) {
        Optional<WorktreeRecord> record = Optional.ofNullable(checkout.record());
        Refs refs = repository.refs();
        String branch = checkout.branch();
        Optional<String> tip =
                branch == null ? Optional.ofNullable(checkout.worktree()).map(Worktree::head) : refs.tip(branch);
        Optional<String> base = record.flatMap(
                        known -> refs.resolve(known.origin().base()))
                .or(() -> refs.resolve(workspace.settings().baseBranch()));
        Optional<DatabaseRecord> database = record.flatMap(known -> known.database(DatabaseRecord.DEVELOPMENT))
                .filter(this::isReachable);
        return new Status(
                checkout,
                repository.current().filter(checkout.path()::equals).isPresent(),
                stateOf(checkout),
                distance(tip, base.filter(ref -> !ref.equals(Refs.HEADS + branch))),
                distance(
                        tip,
                        Optional.ofNullable(branch)
                                .flatMap(name -> refs.upstream(name).or(() -> refs.remoteRef(name)))),
                new SafetyGate(workspace).verdict(checkout),
                record.filter(known -> known.port() > 0 && PortRules.answers(known.port()))
                        .isPresent(),
                database.map(found -> workspace.catalog(found).size(found.databaseName()))
                        .orElse(null),
                database.filter(any -> !checkout.isMissing())
                        .flatMap(found -> pending(checkout.managed(), found))
                        .orElse(null),
                record.map(known -> check.problems(
                                checkout, known.rendering().migrations().directories()))
                        .orElse(List.of()));
    }

    private String stateOf(Checkout checkout) {
        try {
            return checkout.isMissing()
                    ? "missing"
                    : new WorkingCopy(repository.git(), checkout.path())
                                    .changes()
                                    .isEmpty()
                            ? "clean"
                            : "modified";
        } catch (Failure failure) {
            return checkout.isMissing() ? "missing" : "broken";
        }
    }

    private Status.@Nullable Distance distance(Optional<String> tip, Optional<String> ref) {
        Optional<String> other = ref.flatMap(repository.refs()::commit);
        if (tip.isEmpty() || other.isEmpty()) {
            return null;
        }
        List<Integer> counts = tip.equals(other) ? List.of(0, 0) : distances.get(tip.get() + other.get());
        if (counts == null) {
            String both = repository
                    .git()
                    .ask("rev-list", "--left-right", "--count", tip.get() + "..." + other.get(), "--")
                    .orElse("0\t0");
            counts = Arrays.stream(both.split("\t")).map(Integer::valueOf).toList();
            distances.put(tip.get() + other.get(), counts);
        }
        return new Status.Distance(Refs.shortName(ref.orElseThrow()), counts.get(0), counts.get(1));
    }

    /** The database is asked only if the files have changed since they were all applied. */
    private Optional<Integer> pending(WorktreeRecord record, DatabaseRecord database) {
        Rendering.Migrations migrations = record.rendering().migrations();
        if (migrations.directories().isEmpty()) {
            return Optional.empty();
        }
        MigrationFiles files = MigrationFiles.in(record.directory(), migrations.directories());
        if (files.fingerprint().equals(migrations.applied())) {
            return Optional.of(0);
        }
        try (Session session = workspace.catalog(database).open(database.databaseName())) {
            History history = History.read(session, migrations.historyTable());
            return Optional.of((int)
                    files.versions().keySet().stream().filter(history::lacks).count());
        } catch (Failure gone) {
            return Optional.empty();
        }
    }

    private boolean isReachable(DatabaseRecord database) {
        return running.computeIfAbsent(database.server(), id -> {
            try {
                return workspace.serverOf(database).isRunning();
            } catch (Failure unknown) {
                return false;
            }
        });
    }
}

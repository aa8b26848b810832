package devenv.lifecycle;

import static java.util.Objects.requireNonNullElse;

import devenv.database.Catalog;
import devenv.database.Label;
import devenv.database.Templates;
import devenv.database.server.Server;
import devenv.error.Failure;
import devenv.git.Worktree;
import devenv.platform.Disk;
import devenv.state.TrashEntry;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what can be freed. Nothing happens until an item is run, so that the user can be asked first. */
public final class Gc {
    private static final Duration TEMPLATE_LIFE = Duration.ofDays(14);

    /** One thing to free; {@code free} says whether it could. */
    public record Item(String kind, String description, long bytes, BooleanSupplier free) {}

    private final Workspace workspace;
    private final Trash trash;

    public Gc(Workspace workspace) {
        this.workspace = workspace;
        this.trash = new Trash(workspace);
    }

    /** With {@code all}, the whole trash, and not only what has expired. */
    public List<Item> plan(boolean all) {
        List<Item> items = new ArrayList<>();
        long now = System.currentTimeMillis();
        for (TrashEntry entry : workspace.state().trash()) {
            if (all || entry.expiresAt() <= now) {
                long bytes = Disk.size(trash.treeOf(entry), Long.MAX_VALUE)
                        + measured(new TrashedDatabases(workspace, entry)::size);
                items.add(new Item(
                        "trash",
                        describe(entry.record().directory(), entry.branch()),
                        bytes,
                        () -> trash.purge(entry)));
            }
        }
        for (Checkout checkout : workspace.checkouts().all()) {
            if (wasDeleted(checkout)) {
                checkout.renamed()
                        .ifPresentOrElse(
                                renamed -> workspace.reporter().warn(renamed.message() + "; " + renamed.hint()),
                                () -> items.add(leftovers(checkout)));
            }
        }
        for (Catalog catalog : runningServers()) {
            items.addAll(templates(catalog));
            warnOfOrphans(catalog);
        }
        items.addAll(goneRepositories());
        return items;
    }

    private static boolean wasDeleted(Checkout checkout) {
        Worktree worktree = checkout.worktree();
        return checkout.record() != null && checkout.isMissing() && (worktree == null || worktree.lock() == null);
    }

    /** They go to the trash, even while it is being emptied: the directory may only be on a drive that is not mounted. */
    private Item leftovers(Checkout checkout) {
        long bytes = measured(() -> checkout.managed().ownDatabases().stream()
                .mapToLong(database -> workspace.catalog(database).size(database.databaseName()))
                .sum());
        return new Item(
                "missing",
                describe(checkout.path(), checkout.branch()),
                bytes,
                () -> workspace
                        .state()
                        .tryLockWorktree(checkout.id(), "gc")
                        .flatMap(lock -> lock.during(() -> workspace
                                .checkouts()
                                .reread(checkout)
                                .filter(Gc::wasDeleted)
                                .map(still ->
                                        new Down(workspace).removeLocked(still, SafetyGate.Safety.FORCE, true, false))))
                        .isPresent());
    }

    private List<Catalog> runningServers() {
        return Stream.of(
                        workspace.servers().configured(workspace.settings().main()),
                        workspace.servers().embedded())
                .filter(Server::isRunning)
                .map(workspace::catalog)
                .distinct()
                .toList();
    }

    private List<Item> templates(Catalog catalog) {
        Templates templates = new Templates(catalog, workspace.user().machineId(), workspace.reporter());
        return templates.unusedFor(TEMPLATE_LIFE).stream()
                .map(unused ->
                        new Item("template", unused.value(), catalog.size(unused), () -> templates.discard(unused)))
                .toList();
    }

    /** A deleted repository looks like one that was moved, so its rows are the user's to drop. */
    private void warnOfOrphans(Catalog catalog) {
        String machine = workspace.user().machineId();
        List<String> orphans = catalog.labelled().stream()
                .filter(entry -> entry.label()
                        .filter(label -> label.kind().equals(Label.WORKTREE)
                                && label.machine().equals(machine)
                                && isGone(label.repository()))
                        .isPresent())
                .map(entry -> entry.name().value())
                .toList();
        if (!orphans.isEmpty()) {
            workspace
                    .reporter()
                    .warn(Failure.listing(
                            "kept the databases of a repository that was moved or deleted; if it is gone for good, drop each with"
                                    + " `devenv db shell -c 'DROP DATABASE \"NAME\"'`",
                            orphans));
        }
    }

    /** One that was only moved is listed again, and takes its ports again, at its next {@code up}. */
    private List<Item> goneRepositories() {
        List<Item> items = new ArrayList<>();
        workspace.ports().reservations().forEach((token, reservation) -> {
            if (isGone(reservation.repository())) {
                items.add(new Item("ports", reservation.name() + " (its repository is gone)", 0, () -> {
                    workspace.ports().release(token);
                    return true;
                }));
            }
        });
        workspace.user().repositories().forEach((id, path) -> {
            if (isGone(id)) {
                items.add(new Item("listing", path + " (is gone)", 0, () -> {
                    workspace.user().updateRepositories(paths -> paths.remove(id, path));
                    return true;
                }));
            }
        });
        return items;
    }

    /** Read afresh each time, since a repository lists itself before it takes a port or a database. */
    private boolean isGone(String repository) {
        String path = workspace.user().repositories().get(repository);
        return path == null || !Files.isDirectory(Path.of(path));
    }

    private long measured(Supplier<Long> size) {
        try {
            return size.get();
        } catch (Failure unreachable) {
            workspace.reporter().warn(unreachable.message());
            return 0;
        }
    }

    private static String describe(Path path, @Nullable String branch) {
        return path + " (" + requireNonNullElse(branch, "detached") + ")";
    }
}

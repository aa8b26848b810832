package devenv.lifecycle;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.git.BranchName;
import devenv.git.Branches;
import devenv.git.InnerRepositories;
import devenv.git.Refs;
import devenv.git.Repository;
import devenv.git.Worktree;
import devenv.platform.Disk;
import devenv.ports.PortRules;
import devenv.provision.Ports;
import devenv.state.Intent;
import devenv.state.Ledger;
import devenv.state.RepositoryState;
import devenv.state.TrashEntry;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Checkouts;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Brings a worktree back from the trash. Every check comes before the first change, and each change can be repeated. */
public final class Restore {
    private final Workspace workspace;
    private final RepositoryState state;
    private final Repository repository;
    private final Trash trash;

    public Restore(Workspace workspace) {
        this.workspace = workspace;
        this.state = workspace.state();
        this.repository = workspace.repository();
        this.trash = new Trash(workspace);
    }

    /** The latest removal of that name, or the entry with that key. */
    public Checkout run(String name) {
        TrashEntry entry = find(name);
        String id = entry.record().id();
        return state.lockWorktree(id, "restore").during(() -> {
            new Recovery(workspace).settle(id);
            repository.refresh();
            requireRoom(find(entry.key()));
            entry.record().ownDatabases().forEach(workspace::catalog);
            workspace.reporter().step("recording the return of " + id);
            state.intend(id, Intent.Operation.RESTORE, entry.key());
            return finish(entry);
        });
    }

    Checkout finish(TrashEntry entry) {
        WorktreeRecord record = new TrashedDatabases(workspace, entry).takeOut();
        Path admin = state.lockRepository("restoring " + record.name()).during(() -> {
            restoreBranch(entry);
            return restoreFiles(entry, record);
        });
        boolean managed = !record.ports().named().isEmpty() || entry.reason().equals(TrashEntry.INTERRUPTED);
        if (managed) {
            // A branch that was swept would otherwise be swept again at the next merge.
            WorktreeRecord restored = withFreePorts(
                    entry.reason().equals(TrashEntry.MERGED) && isStillMerged(record)
                            ? record.with(record.origin().restartedAt(entry.tip()))
                            : record);
            workspace.reporter().step("recording " + record.id());
            state.save(restored);
            if (Disk.exists(admin.resolve("HEAD"))) {
                workspace.mark(admin, restored);
            }
        }
        repository.refresh();
        Checkout checkout = managed
                ? refresh(workspace.checkouts().withId(record.id()).orElseThrow())
                : workspace.checkouts().resolve(record.path());
        trash.forget(entry);
        return checkout.isMissing() && managed
                ? new Up(workspace)
                        .converge(checkout, Request.Options.NO_COMMANDS)
                        .checkout()
                : checkout;
    }

    private boolean isStillMerged(WorktreeRecord record) {
        repository.refresh();
        return new SafetyGate(workspace)
                .verdict(Checkout.of(
                        record, repository.worktreeAt(record.directory()).orElse(null)))
                .merged();
    }

    /** Its settings come back as they were, perhaps half edited; that must not leave it half restored. */
    private Checkout refresh(Checkout checkout) {
        try {
            return new AppRun(workspace).refresh(checkout);
        } catch (Failure failure) {
            if (failure.code().exitCode() != ErrorCode.BAD_CONFIG.exitCode()) {
                throw failure;
            }
            Ledger ledger = new Ledger(state, state.record(checkout.id()).read().orElseThrow());
            Ports.reserve(workspace, ledger, workspace.settings().main());
            workspace.reporter().warn(failure.message() + "; mend that, then run `devenv up " + checkout.id() + "`");
            return Checkout.of(state.save(ledger.record()), checkout.worktree());
        }
    }

    private void restoreBranch(TrashEntry entry) {
        String branch = entry.branch();
        if (branch != null
                && hasCommit(entry)
                && repository.git().commit(Refs.HEADS + branch).isEmpty()) {
            workspace.reporter().step("restoring the branch " + branch);
            Branches branches = new Branches(repository);
            branches.create(branch, entry.tip(), entry.branchConfig());
            Disk.read(state.trashDirectory(entry.key()).resolve(Trash.BRANCH_LOG))
                    .filter(log -> !log.isEmpty() && Disk.exists(branches.logOf(branch)))
                    .ifPresent(log -> Disk.write(branches.logOf(branch), log, Disk.READABLE));
        }
    }

    /** Returns the worktree's git directory, which does not exist if git had forgotten it. */
    private Path restoreFiles(TrashEntry entry, WorktreeRecord record) {
        Path saved = state.trashDirectory(entry.key()).resolve(Trash.ADMIN);
        Path usual = trash.adminOf(entry);
        Path other = usual.resolveSibling(entry.adminName() + "-" + record.token());
        Path admin = Disk.exists(other) || (Disk.exists(saved) && Disk.exists(usual)) ? other : usual;
        if (Disk.exists(trash.treeOf(entry))) {
            workspace.reporter().step("restoring " + record.path());
            if (Disk.isAbsentOrEmpty(record.directory())) {
                Disk.delete(record.directory());
            }
            Disk.rename(trash.treeOf(entry), record.directory());
        }
        if (Disk.exists(saved)) {
            workspace.reporter().step("putting " + record.id() + " on git's list");
            detachIfMoved(entry, saved);
            Disk.rename(saved, admin);
        }
        if (Disk.exists(record.directory().resolve(".git"))
                && !entry.adminName().isEmpty()) {
            Worktree.link(record.directory(), admin);
            new InnerRepositories(repository.git(), record.directory(), admin).relink();
        }
        return admin;
    }

    /** Its files and index belong to the old tip; on the new one they would look like a change that undoes it. */
    private void detachIfMoved(TrashEntry entry, Path admin) {
        if (entry.branch() != null
                && hasCommit(entry)
                && !repository.git().commit(Refs.HEADS + entry.branch()).equals(Optional.of(entry.tip()))) {
            Disk.write(admin.resolve("HEAD"), entry.tip() + "\n", Disk.READABLE);
            workspace
                    .reporter()
                    .warn(entry.branch() + " has moved on, so " + entry.record().id() + " is back at "
                            + entry.tip().substring(0, 7) + ", on no branch");
        }
    }

    private void requireRoom(TrashEntry entry) {
        WorktreeRecord record = entry.record();
        String branch = entry.branch();
        if (state.recordIds().contains(record.id())
                || !Disk.isAbsentOrEmpty(record.directory())
                || repository.worktreeAt(record.directory()).isPresent()) {
            String place = state.record(record.id()).read().orElse(record).path();
            throw inUse(record.id() + " is in use again, at " + place, "remove or move that one first");
        }
        if (branch == null) {
            return;
        }
        Optional<String> tip = repository.refs().tip(branch);
        if (repository.worktreeOn(branch).isPresent()
                || (entry.deletesBranch()
                        && tip.filter(now -> !now.equals(entry.tip())).isPresent())) {
            throw inUse(
                    "the branch " + branch + " is in use again",
                    "switch away from it, or rename it with `git branch -m`");
        }
        if (tip.isEmpty()) {
            BranchName.requireFree(repository.refs(), branch);
        }
    }

    private TrashEntry find(String name) {
        List<TrashEntry> all = state.trash();
        Set<String> seen = new HashSet<>();
        List<TrashEntry> latest =
                all.stream().filter(entry -> seen.add(entry.record().id())).toList();
        return all.stream()
                .filter(entry -> entry.key().equals(name))
                .findFirst()
                .or(() -> Checkouts.match(
                        name,
                        latest,
                        entry -> Checkout.of(entry.record(), null),
                        workspace.host().directory()))
                .orElseThrow(() -> new Failure(
                        ErrorCode.UNKNOWN_WORKTREE,
                        "`" + name + "` is not in the trash",
                        Nearest.suggestion(name, seen) + "`devenv restore` lists it"));
    }

    private static WorktreeRecord withFreePorts(WorktreeRecord record) {
        Map<String, Integer> ports = new LinkedHashMap<>(record.ports().named());
        ports.values().removeIf(port -> !PortRules.isFree(port));
        return record.with(new WorktreeRecord.Ports(record.ports().slot(), ports));
    }

    private static boolean hasCommit(TrashEntry entry) {
        return !entry.tip().matches("0*");
    }

    private static Failure inUse(String problem, String advice) {
        return new Failure(
                ErrorCode.NAME_IN_USE, problem, advice + "; nothing was changed, and it is still in the trash");
    }
}

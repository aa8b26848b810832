package devenv.workspace;

import static java.util.Objects.requireNonNullElse;

import devenv.config.ConfigLoader;
import devenv.config.ProjectFiles;
import devenv.error.Failure;
import devenv.git.WorkingCopy;
import devenv.state.Origin;
import devenv.state.RepositoryState;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Decides whether a worktree's commands may run. Those of the user's own branches that match the default branch's always may. */
public final class Trust {
    private final Workspace workspace;
    private final Settings settings;

    public Trust(Workspace workspace) {
        this.workspace = workspace;
        this.settings = workspace.settings();
    }

    /**
     * Asks, if it has to and can.
     *
     * @param commands what would run
     * @param approved whether the user passed {@code --trust}
     */
    public boolean allows(WorktreeRecord record, List<String> commands, boolean approved) {
        if (allowsUnasked(record)) {
            return true;
        }
        String why = record.origin().foreign()
                ? "came from someone else"
                : "has settings that differ from " + workspace.repository().defaultBranch() + "'s";
        String request = Failure.listing(record.id() + " " + why + ", and would run", commands);
        if (approved || workspace.reporter().confirm(request + "\nTrust it?")) {
            remember(hashOf(record));
            return true;
        }
        workspace
                .reporter()
                .warn(request + "\nnone of it ran; read the branch, then run the command again with --trust");
        return false;
    }

    /** What matches the default branch is remembered, so that it stays trusted when that moves on. */
    public boolean allowsUnasked(WorktreeRecord record) {
        String hash = hashOf(record);
        if (approvals().contains(hash)) {
            return true;
        }
        boolean usual = !record.origin().foreign()
                && declared(record.directory())
                        .equals(settings.loader().commandsIn(settings.trustedText(), ConfigLoader.PROJECT_FILE))
                && overrides(record.directory()).equals(overrides(settings.mainPath()));
        if (usual) {
            remember(hash);
        }
        return usual;
    }

    /** The same command does something else on someone else's branch. */
    private String hashOf(WorktreeRecord record) {
        Origin origin = record.origin();
        return Digest.of(
                declared(record.directory()).toString(),
                overrides(record.directory()),
                origin.foreign() ? requireNonNullElse(origin.branch(), origin.start()) : "");
    }

    private List<String> declared(Path worktree) {
        List<String> declared =
                new ArrayList<>(settings.loader().commandsIn(settings.textOf(worktree), ConfigLoader.PROJECT_FILE));
        // The local file is the user's own, unless a branch has committed one.
        TextFile.read(worktree.resolve(ConfigLoader.LOCAL_FILE), workspace.reporter())
                .filter(local -> !new WorkingCopy(workspace.repository().git(), worktree)
                        .tracked(List.of(ConfigLoader.LOCAL_FILE))
                        .isEmpty())
                .ifPresent(local -> declared.addAll(settings.loader().commandsIn(local, ConfigLoader.LOCAL_FILE)));
        return declared;
    }

    private static String overrides(Path checkout) {
        return new ProjectFiles(checkout).fingerprint(List.of(ConfigLoader.OVERRIDES));
    }

    private List<String> approvals() {
        return workspace
                .state()
                .approvals()
                .read()
                .map(RepositoryState.Approvals::hashes)
                .orElse(List.of());
    }

    private void remember(String hash) {
        workspace
                .state()
                .lockRepository("recording an approval")
                .run(() -> workspace
                        .state()
                        .approvals()
                        .write(new RepositoryState.Approvals(Stream.concat(approvals().stream(), Stream.of(hash))
                                .toList())));
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.config.ProjectFiles;
import devenv.copy.Patterns;
import devenv.copy.Selection;
import devenv.copy.TreeCopy;
import devenv.git.WorkingCopy;
import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.workspace.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Brings the main checkout's ignored files into a worktree. What is already there is never replaced. */
public final class IgnoredFiles {
    private static final long LARGE = 10 << 20;

    private final Workspace workspace;
    private final Path source;
    private final Task<List<String>> entries;

    /** Starts listing at once, which overlaps with the checkout. */
    public IgnoredFiles(Workspace workspace) {
        this.workspace = workspace;
        this.source = workspace.settings().mainPath();
        this.entries = Task.start(() -> Files.isDirectory(source)
                ? new WorkingCopy(workspace.repository().git(), source).ignoredEntries()
                : List.of());
    }

    /** What a worktree lacks, and the large directories that nothing asks for. */
    public Selection select(Config config, ProjectFiles target) {
        if (target.root().equals(source)) {
            return new Selection(List.of(), List.of(), List.of());
        }
        List<String> included = new ArrayList<>(patterns(config, Key.FILES_COPY));
        target.read(".worktreeinclude", workspace.reporter())
                .or(() -> new ProjectFiles(source).read(".worktreeinclude", workspace.reporter()))
                .ifPresent(text -> included.addAll(text.lines().toList()));
        Patterns skip = new Patterns(patterns(config, Key.FILES_SKIP));
        Selection wanted = Selection.of(
                source,
                entries.join(),
                new Selection.Rules(new Patterns(included), new Patterns(patterns(config, Key.FILES_LINK)), skip));
        return new Selection(
                absent(wanted.copies(), target),
                wanted.links().stream()
                        .filter(entry -> isAbsentOrAstray(target.root().resolve(entry), entry) && target.canHold(entry))
                        .toList(),
                wanted.leftBehind().stream()
                        .filter(entry -> !Disk.exists(target.root().resolve(entry))
                                && Disk.size(source.resolve(entry), LARGE) >= LARGE)
                        .toList());
    }

    public Selection bring(Config config, Rollback rollback) {
        ProjectFiles target = config.files();
        Selection done = select(config, target);
        TreeCopy copier =
                new TreeCopy(workspace.host(), source, target.root(), new Patterns(patterns(config, Key.FILES_SKIP)));
        for (String entry : done.copies()) {
            if (entry.endsWith("/") && Disk.list(source.resolve(entry)).size() > 50) {
                workspace.reporter().progress("copying " + entry);
            }
            workspace.reporter().step("copying " + entry);
            rollback.add(() -> Disk.delete(target.root().resolve(entry)));
            copier.copy(entry);
        }
        for (String entry : done.links()) {
            Path link = target.root().resolve(entry);
            Disk.createDirectories(Disk.parent(link));
            if (Files.isSymbolicLink(link)) {
                Disk.delete(link);
            }
            rollback.add(() -> Disk.delete(link));
            Disk.attempt("link", link, () -> Files.createSymbolicLink(link, source.resolve(entry)));
        }
        return done;
    }

    /** A link to where the main checkout used to be is made again. */
    private static boolean isAbsentOrAstray(Path link, String entry) {
        return !Disk.exists(link)
                || (!Files.exists(link)
                        && Disk.attempt("read", link, () -> Files.readSymbolicLink(link))
                                .endsWith(entry));
    }

    private static List<String> absent(List<String> entries, ProjectFiles target) {
        return entries.stream()
                .filter(entry -> !Disk.exists(target.root().resolve(entry)) && target.canHold(entry))
                .toList();
    }

    private static List<String> patterns(Config config, Key key) {
        return config.withApps().stream()
                .flatMap(app -> app.list(key).stream()
                        .map(pattern -> Patterns.below(
                                Disk.relative(config.files().root(), app.files().root()), pattern)))
                .toList();
    }
}

package devenv.lifecycle;

import devenv.config.Config;
import devenv.config.ProjectFiles;
import devenv.copy.Selection;
import devenv.git.Refs;
import devenv.platform.Disk;
import devenv.provision.Databases;
import devenv.provision.GeneratedFiles;
import devenv.provision.IgnoredFiles;
import devenv.provision.Ports;
import devenv.provision.ProjectCommands;
import devenv.state.DatabaseRecord;
import devenv.state.Ledger;
import devenv.state.Origin;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A plan in words, for {@code --dry-run}. The main checkout stands in for a worktree that does not exist yet. */
final class Preview {
    private static final int NAMED = 8;

    private final Workspace workspace;

    Preview(Workspace workspace) {
        this.workspace = workspace;
    }

    Outcome of(Plan plan) {
        Config config = Files.isDirectory(plan.record().directory())
                ? workspace.settings().of(plan.record().directory())
                : workspace.settings().main();
        WorktreeRecord record = plan.record().with(Ports.preview(workspace, plan.record(), config));
        if (record.databasesInUse().isEmpty()) {
            record = record.withDatabases(Databases.preview(workspace, record, config));
        }
        Selection files = new IgnoredFiles(workspace).select(config, new ProjectFiles(record.directory()));
        Map<String, String> lines = new LinkedHashMap<>(Map.of("worktree", describe(workspace, plan)));
        lines.put("copy", names(files.copies()));
        lines.put("link", names(files.links()));
        lines.put(
                "databases",
                names(record.databasesInUse().stream().map(DatabaseRecord::name).toList()));
        lines.put("render", names(GeneratedFiles.preview(config)));
        lines.put("run", names(new ProjectCommands(workspace, new Ledger(workspace.state(), record), config).all()));
        lines.values().removeIf(String::isEmpty);
        return new Outcome(Checkout.of(record, plan.worktree()), lines, "");
    }

    static String describe(Workspace workspace, Plan plan) {
        Origin origin = plan.record().origin();
        String where = Disk.shown(workspace.host().directory(), plan.record().directory());
        if (origin.branch() == null) {
            return where + " at " + plan.commit().substring(0, 7);
        }
        return where + " on " + origin.branch()
                + (plan.newBranch().filter(List::isEmpty).isPresent() ? ", from " + Refs.shortName(origin.base()) : "");
    }

    static String names(List<String> names) {
        String listed = names.stream()
                .limit(NAMED)
                .map(name -> name.replaceFirst("/$", ""))
                .collect(Collectors.joining(", "));
        return names.size() > NAMED ? listed + " and " + (names.size() - NAMED) + " more" : listed;
    }
}

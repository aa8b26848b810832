package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;

/** Which ports a worktree's settings ask for. */
public final class Ports {

    private Ports() {}

    public static void reserve(Workspace workspace, Ledger ledger, Config config) {
        WorktreeRecord.Ports ports = workspace
                .ports()
                .reserve(
                        workspace.repositoryId(),
                        ledger.record(),
                        base(workspace, ledger.record(), config),
                        names(config));
        // The registry holds them until the record is next written.
        ledger.note(record -> record.with(ports));
    }

    public static WorktreeRecord.Ports preview(Workspace workspace, WorktreeRecord record, Config config) {
        return workspace.ports().preview(record, base(workspace, record, config), names(config));
    }

    /** In a monorepo the first app is the one at the worktree's own address. */
    static int of(WorktreeRecord record, Config root, Config app) {
        return root.apps().indexOf(app) > 0 ? record.ports().of(app.appName()) : record.port();
    }

    private static int base(Workspace workspace, WorktreeRecord record, Config config) {
        int base = config.number(Key.PORTS_BASE);
        return record.identity().isMain()
                ? AppEnv.existing(config, workspace.reporter()).port().orElse(base)
                : base;
    }

    private static List<String> names(Config config) {
        List<String> names = new ArrayList<>();
        config.apps().stream().skip(1).forEach(app -> names.add(app.appName()));
        config.withApps().forEach(app -> names.addAll(app.list(Key.PORTS_EXTRA)));
        config.services().forEach(service -> names.add(WorktreeRecord.Ports.SERVICE_PREFIX + service.name()));
        return names;
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.state.Ledger;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Which ports a worktree's settings ask for. */
public final class Ports {
    private Ports() {}

    public static void reserve(Workspace workspace, Ledger ledger, Config config) {
        WorktreeRecord.Ports ports = workspace
                .ports()
                .reserve(
                        workspace.repositoryId(),
                        withStatedPorts(workspace, ledger.record(), config),
                        base(workspace, ledger.record(), config),
                        names(config));
        // The registry holds them until the record is next written.
        ledger.note(record -> record.with(ports));
    }

    public static WorktreeRecord.Ports preview(Workspace workspace, WorktreeRecord record, Config config) {
        return workspace
                .ports()
                .preview(withStatedPorts(workspace, record, config), base(workspace, record, config), names(config));
    }

    /** In a monorepo the first app is the one at the worktree's own address. */
    static int of(WorktreeRecord record, Config root, Config app) {
        return root.apps().indexOf(app) > 0 ? record.ports().of(nameOf(app)) : record.port();
    }

    private static int base(Workspace workspace, WorktreeRecord record, Config config) {
        int base = config.number(Key.PORTS_BASE);
        return record.identity().isMain()
                ? Stream.concat(config.apps().stream().limit(1), Stream.of(config))
                        .flatMap(app -> AppEnv.existing(app, workspace.reporter()).port().stream())
                        .findFirst()
                        .or(() -> config.apps().stream().findFirst().flatMap(app -> usual(config, app)))
                        .orElse(base)
                : base;
    }

    /** In the main checkout, each app keeps the port that its env file gives, or else its stack's. */
    private static WorktreeRecord withStatedPorts(Workspace workspace, WorktreeRecord record, Config config) {
        if (!record.identity().isMain()) {
            return record;
        }
        int first = base(workspace, record, config);
        Map<String, Integer> named = new LinkedHashMap<>(record.ports().named());
        config.apps().stream()
                .skip(1)
                .forEach(app -> AppEnv.existing(app, workspace.reporter())
                        .port()
                        .or(() -> usual(config, app).filter(port -> port != first && !named.containsValue(port)))
                        .ifPresent(port -> named.putIfAbsent(nameOf(app), port)));
        return record.with(new WorktreeRecord.Ports(record.ports().slot(), named));
    }

    private static Optional<Integer> usual(Config root, Config app) {
        return root.isChosen(Key.PORTS_BASE) ? Optional.empty() : Optional.of(app.number(Key.PORTS_USUAL));
    }

    /** {@code web} already names the worktree's own port. */
    private static String nameOf(Config app) {
        return app.appName().equals(WorktreeRecord.Ports.WEB) ? "app:" + app.appName() : app.appName();
    }

    private static List<String> names(Config config) {
        List<String> names = new ArrayList<>();
        config.apps().stream().skip(1).forEach(app -> names.add(nameOf(app)));
        config.withApps().forEach(app -> names.addAll(app.list(Key.PORTS_EXTRA)));
        config.services().forEach(service -> names.add(WorktreeRecord.Ports.SERVICE_PREFIX + service.name()));
        return names;
    }
}

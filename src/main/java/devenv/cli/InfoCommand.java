package devenv.cli;

import static java.util.Objects.requireNonNullElse;

import devenv.inspect.Dashboard;
import devenv.inspect.Status;
import devenv.provision.Snapshots;
import devenv.state.DatabaseRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "info", description = "Show one worktree in detail.", footer = "  devenv info 42 --json")
final class InfoCommand extends Action {
    @Mixin
    Target target;

    @Override
    int run(Context context) {
        Workspace workspace = context.workspace();
        Status status = new Dashboard(workspace).of(target.resolve(context));
        context.print(
                () -> WorktreeView.json(workspace, status, true),
                () -> status.checkout().name() + "\n" + WorktreeView.lines(lines(workspace, status)));
        status.warnings().forEach(context.console()::warn);
        return 0;
    }

    private static Map<String, String> lines(Workspace workspace, Status status) {
        Checkout checkout = status.checkout();
        Map<String, String> lines = new LinkedHashMap<>();
        lines.put("id", checkout.id());
        lines.put("path", checkout.path().toString());
        lines.put("branch", requireNonNullElse(checkout.branch(), "(detached)"));
        lines.put(
                "state",
                Stream.concat(Stream.of(status.state()), StatusTable.details(status).stream())
                        .collect(Collectors.joining("; ")));
        Optional.ofNullable(checkout.record()).ifPresent(record -> {
            if (record.port() > 0) {
                lines.put("url", record.url() + (status.answers() ? " (up)" : "") + " or " + record.hostUrl());
            }
            lines.put(
                    "ports",
                    record.ports().named().entrySet().stream()
                            .map(port -> port.getKey() + " " + port.getValue())
                            .collect(Collectors.joining(", ")));
            record.databasesInUse()
                    .forEach(database -> lines.put(
                            database.key().equals(DatabaseRecord.DEVELOPMENT) ? "database" : database.key(),
                            requireNonNullElse(WorktreeView.url(workspace, database, false), database.name())));
            lines.put("snapshots", String.join(", ", Snapshots.of(record)));
        });
        lines.values().removeIf(String::isEmpty);
        return lines;
    }
}

package devenv.inspect;

import static java.util.Objects.requireNonNullElse;

import devenv.config.Config;
import devenv.config.Key;
import devenv.git.Refs;
import devenv.provision.AppProcesses;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a coding agent needs to know about its worktree. It holds no password. */
public record Brief(
        String id,
        @Nullable String issue,
        String path,
        @Nullable String branch,
        String base,
        int port,
        String url,
        Map<String, String> databases,
        String start,
        String test) {

    public static Brief of(Workspace workspace, Checkout checkout) {
        WorktreeRecord record = checkout.present();
        Config config = workspace.settings().of(checkout.path());
        Map<String, String> databases = new LinkedHashMap<>();
        record.databasesInUse().forEach(database -> databases.put(database.key(), database.name()));
        String test = config.withApps().stream()
                .flatMap(app -> app.text(Key.COMMANDS_TEST).stream())
                .findFirst()
                .orElse("YOUR_TEST_COMMAND");
        return new Brief(
                record.id(),
                record.identity().issue(),
                record.path(),
                checkout.branch(),
                Refs.shortName(record.origin().base()),
                record.port(),
                record.url(),
                databases,
                new AppProcesses(workspace, config).names().isEmpty() ? "" : "devenv run --detach",
                "devenv exec --test -- " + test);
    }

    public String markdown() {
        List<String> lines = new ArrayList<>(List.of("# Worktree " + id, ""));
        Optional.ofNullable(issue).ifPresent(number -> lines.add("- Issue: " + number));
        lines.add("- Work only in: " + path);
        lines.add("- Branch: " + requireNonNullElse(branch, "none (detached)") + ", from " + base);
        lines.add("- The app's address: " + url + " (other ports belong to other worktrees)");
        databases.forEach((key, name) -> lines.add("- Database for " + key + ": " + name));
        lines.addAll(List.of("", "## Commands", ""));
        if (!start.isEmpty()) {
            lines.add("- Start the app: `" + start + "`, then `devenv logs` and `devenv stop`");
        }
        lines.add("- Run the tests: `" + test + "`");
        lines.add("- Run anything with this environment: `devenv exec -- COMMAND`");
        if (!databases.isEmpty()) {
            lines.add("- Query: `devenv db shell -c 'SELECT 1'`");
            lines.add("- After adding a migration: `devenv db migrate`, then `devenv db check`");
        }
        return String.join("\n", lines);
    }
}

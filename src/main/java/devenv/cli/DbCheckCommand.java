package devenv.cli;

import devenv.provision.MigrationCheck;
import devenv.text.Json;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "check",
        description =
                "Find migration versions that collide with, or fall behind, the base's or another worktree's. Exits 1 if any do.",
        footer = "  devenv db check")
final class DbCheckCommand extends Action {
    @Mixin
    Target target;

    @Override
    int run(Context context) {
        Workspace workspace = context.workspace();
        Checkout checkout = target.resolve(context);
        List<String> problems = new MigrationCheck(workspace, workspace.checkouts()::all).problems(checkout);
        context.print(
                Json.object("id", checkout.id(), "problems", problems),
                problems.isEmpty()
                        ? "No version of " + checkout.id() + " collides or falls behind"
                        : String.join("\n", problems) + "\nGive these a new version, above the others.");
        return problems.isEmpty() ? 0 : 1;
    }
}

package devenv.cli;

import devenv.lifecycle.MergeHooks;
import devenv.text.Json;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
        name = "hooks",
        description = "Turn the removal of merged worktrees on or off.",
        subcommands = {HooksCommand.Install.class, HooksCommand.Uninstall.class},
        footer = "  devenv hooks uninstall")
final class HooksCommand extends Group {
    @Command(
            name = "install",
            description = "Add devenv's line to the git hooks, or print it where they are shared.",
            footer = "  devenv hooks install")
    static final class Install extends Action {
        @Override
        int run(Context context) {
            MergeHooks hooks = new MergeHooks(context.workspace());
            boolean installed = hooks.install();
            if (!hooks.areWanted()) {
                context.console().warn("`teardown.on_merge` is false, so the hooks do nothing");
            }
            context.print(
                    Json.object(
                            "installed",
                            installed,
                            "warnings",
                            context.console().warnings()),
                    installed ? "Installed; merged worktrees go to the trash" : "");
            return 0;
        }
    }

    @Command(
            name = "uninstall",
            description = "Take devenv's line out of the git hooks.",
            footer = "  devenv hooks uninstall")
    static final class Uninstall extends Action {
        @Override
        int run(Context context) {
            new MergeHooks(context.workspace()).uninstall();
            context.print(Map.of("installed", false), "Uninstalled; merged worktrees now wait for `devenv sweep`");
            return 0;
        }
    }
}

package devenv.cli;

import devenv.git.Conversion;
import devenv.lifecycle.Convert;
import devenv.workspace.Workspace;
import picocli.CommandLine.Command;

@Command(
        name = "convert",
        description = "Turn this clone into the bare layout, keeping ignored files, stashes, hooks and worktrees.",
        footer = "  devenv convert")
final class ConvertCommand extends Action {
    @Override
    int run(Context context) {
        boolean resumed = Conversion.interruptedAt(context.host().directory()).isPresent();
        Workspace workspace = context.workspace();
        return CloneCommand.report(context, resumed ? workspace.settings().mainPath() : Convert.run(workspace));
    }
}

package devenv.cli;

import devenv.inspect.Brief;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "brief",
        description = "Print what a coding agent needs to know about a worktree.",
        footer = "  devenv brief 42")
final class BriefCommand extends Action {
    @Mixin
    Target target;

    @Override
    int run(Context context) {
        Brief brief = Brief.of(context.workspace(), target.resolve(context));
        context.print(brief, brief.markdown());
        return 0;
    }
}

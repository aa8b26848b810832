package devenv.cli;

import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "path", description = "Print a worktree's path.", footer = "  cd \"$(devenv path 42)\"")
final class PathCommand extends Action {
    @Mixin
    Target target;

    @Override
    int run(Context context) {
        String path = target.resolve(context).path().toString();
        context.emit(Map.of("path", path), path + "\n");
        return 0;
    }
}

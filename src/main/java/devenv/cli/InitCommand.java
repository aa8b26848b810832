package devenv.cli;

import devenv.lifecycle.Init;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "init",
        description = "Show what devenv detects here, and write a short devenv.toml.",
        footer = {"  devenv init", "  devenv init --bin-dev"})
final class InitCommand extends Action {
    @Option(names = "--bin-dev", description = "Also replace the project's bin/dev with devenv's, for you to commit.")
    boolean binDev;

    @Override
    int run(Context context) {
        Map<String, String> lines = new Init(context.workspace()).run(binDev);
        context.print(lines, WorktreeView.lines(lines));
        return 0;
    }
}

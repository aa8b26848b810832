package devenv.cli;

import devenv.lifecycle.AppRun;
import devenv.workspace.Checkout;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        customSynopsis = "devenv run [ID] [PROCESS...] [--detach] [-- ARGUMENT...]",
        description = {
            "Start the app: Procfile.dev, or the configured command.",
            "When one process ends, they all do. Arguments go to the web process."
        },
        footer = {"  devenv run", "  devenv run 42 web --detach"})
final class RunCommand extends Action {
    @Parameters(
            paramLabel = "WORD",
            description = "A worktree, then the processes to start. Default: all, in the current one.")
    List<String> words = new ArrayList<>();

    @Option(
            names = {"-d", "--detach"},
            description = "Run it in the background, and return once its port answers.")
    boolean detach;

    @Override
    int run(Context context) {
        Workspace workspace = context.workspace();
        Optional<Checkout> named = words.stream().findFirst().flatMap(workspace.checkouts()::find);
        Checkout checkout = named.orElseGet(workspace.checkouts()::current);
        List<String> processes = words.subList(named.isPresent() ? 1 : 0, words.size());
        if (!detach) {
            return new AppRun(workspace)
                    .run(
                            checkout,
                            processes,
                            context.rest(),
                            context.console().out(),
                            context.console().coloursOutput());
        }
        boolean serves = new AppRun(workspace).detach(checkout, processes, context.rest());
        context.print(
                () -> WorktreeView.json(
                        workspace, checkout, true, context.console().warnings()),
                () -> (serves ? "Running on " + checkout.managed().url() : "Started " + String.join(", ", processes))
                        + "; see `devenv logs " + checkout.id() + "` and `devenv stop " + checkout.id() + "`");
        return 0;
    }
}

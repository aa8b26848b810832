package devenv.cli;

import devenv.workspace.Checkout;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The worktree that a command is about. */
final class Target {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "ID",
            description = "A worktree's id, name, branch, path, issue or slug. Default: the current one.")
    @Nullable
    String name;

    Checkout resolve(Context context) {
        return context.checkout(name);
    }
}

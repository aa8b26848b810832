package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.naming.Identity;
import devenv.text.ShellText;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "cd",
        description = "Change to a worktree; with no ID, to the main checkout. It needs `shell-init`.",
        footer = "  devenv cd 42")
final class CdCommand extends Action {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "A worktree's id, name, branch, path, issue or slug.")
    String name = Identity.MAIN.id();

    @Override
    int run(Context context) {
        Path path = context.checkout(name).path();
        if (!context.moveShellTo(path)) {
            throw new Failure(
                    ErrorCode.USAGE,
                    "a program cannot change its shell's directory",
                    "add `eval \"$(devenv shell-init bash)\"` to your shell's start-up file; for now, cd "
                            + ShellText.posix(path.toString()));
        }
        context.print(Map.of("path", path.toString()), "");
        return 0;
    }
}

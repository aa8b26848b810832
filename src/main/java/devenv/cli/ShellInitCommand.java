package devenv.cli;

import devenv.text.ShellText;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "shell-init",
        description = "Print a shell's integration: `devenv cd`, moving with `up` and `down`, and completion.",
        footer = {"  eval \"$(devenv shell-init bash)\"", "  devenv shell-init fish | source"})
final class ShellInitCommand extends Action {
    enum Shell {
        BASH,
        ZSH,
        FISH,
        POWERSHELL;

        String script(String part) {
            return TextFile.resource(
                            "shell/" + part + "." + (this == POWERSHELL ? "ps1" : name().toLowerCase(Locale.ROOT)))
                    .orElseThrow();
        }
    }

    @Parameters(paramLabel = "SHELL", description = "bash, zsh, fish or powershell.")
    Shell shell = Shell.BASH;

    @Override
    int run(Context context) {
        String launcher = context.host().launcher().map(Path::toString).orElse("git-devenv");
        String quoted = shell == Shell.FISH
                ? ShellText.fish(launcher)
                : shell == Shell.POWERSHELL ? ShellText.powershell(launcher) : ShellText.posix(launcher);
        String script =
                (shell == Shell.ZSH ? Shell.BASH : shell).script("function").replace("@LAUNCHER@", quoted)
                        + shell.script("completion");
        context.emit(Map.of("script", script), script);
        return 0;
    }
}

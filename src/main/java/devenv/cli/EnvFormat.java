package devenv.cli;

import devenv.envfile.Dialect;
import devenv.text.ShellText;
import java.util.Map;

/** Variables as each shell reads them. */
enum EnvFormat {
    SH,
    FISH,
    POWERSHELL,
    DOTENV;

    String text(Map<String, String> variables) {
        StringBuilder text = new StringBuilder();
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            text.append(line(variable.getKey(), variable.getValue())).append('\n');
        }
        return text.toString();
    }

    private String line(String name, String value) {
        return switch (this) {
            case SH -> "export " + name + "=" + ShellText.posix(value);
            case FISH -> "set -gx " + name + " " + ShellText.fish(value);
            case POWERSHELL -> "$env:" + name + " = " + ShellText.powershell(value);
            case DOTENV -> name + "=" + Dialect.SHELL.quote(value).orElseThrow();
        };
    }
}

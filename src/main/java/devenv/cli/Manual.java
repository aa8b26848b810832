package devenv.cli;

import devenv.config.JsonSchema;
import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Writes what the build derives from the commands: man pages, completions, the command reference and the config's schema. */
public final class Manual {
    private Manual() {}

    /** The one argument is the directory to write into. */
    public static void main(String[] arguments) {
        files().forEach((name, text) -> Disk.write(Path.of(arguments[0]).resolve(name), text, Disk.READABLE));
    }

    static Map<String, String> files() {
        Map<String, String> files = new TreeMap<>(Map.of(
                "commands.md", markdown(),
                "devenv.schema.json", JsonSchema.text(),
                "bash-completion/completions/devenv", ShellInitCommand.Shell.BASH.script("completion"),
                "fish/vendor_completions.d/devenv.fish", ShellInitCommand.Shell.FISH.script("completion"),
                "zsh/site-functions/_devenv",
                        "#compdef devenv git-devenv\n" + ShellInitCommand.Shell.ZSH.script("completion")
                                + "_devenv \"$@\"\n",
                "man/man1/git-devenv.1", manPage(commands().get(0))));
        commands().forEach(command -> files.put("man/man1/" + command.qualifiedName("-") + ".1", manPage(command)));
        return files;
    }

    /** Every command that users see, each before those below it. */
    static List<CommandSpec> commands() {
        return withThoseBelow(new Devenv().commandLine(null).getCommandSpec()).toList();
    }

    private static Stream<CommandSpec> withThoseBelow(CommandSpec command) {
        return Stream.concat(Stream.of(command), below(command).flatMap(Manual::withThoseBelow));
    }

    private static Stream<CommandSpec> below(CommandSpec command) {
        return command.subcommands().values().stream()
                .distinct()
                .map(CommandLine::getCommandSpec)
                .filter(inner -> !inner.usageMessage().hidden());
    }

    private static String markdown() {
        StringBuilder text = new StringBuilder("""
                # Commands

                <!-- Generated from the command classes; docs/contributing.md says how. -->

                Results go to standard output and progress to standard error. Nothing prompts without a terminal.
                [Scripting](scripting.md) has the exit codes and the JSON. The options of `devenv` itself work with every command.
                """);
        for (CommandSpec command : commands()) {
            text.append("\n## ")
                    .append(command.qualifiedName())
                    .append("\n\n")
                    .append(description(command))
                    .append("\n\n");
            Map<String, String> arguments = arguments(command);
            if (!arguments.isEmpty()) {
                text.append("| Argument | Meaning |\n|---|---|\n");
                arguments.forEach((name, meaning) -> text.append("| `")
                        .append(name)
                        .append("` | ")
                        .append(meaning)
                        .append(" |\n"));
                text.append('\n');
            }
            text.append("```sh\n").append(examples(command)).append("\n```\n");
        }
        return text.toString();
    }

    private static String manPage(CommandSpec command) {
        String name = command.qualifiedName("-");
        StringBuilder page = new StringBuilder(".TH " + name.toUpperCase(Locale.ROOT) + " 1\n.SH NAME\n");
        page.append(roff(name + " - " + command.usageMessage().description()[0]))
                .append("\n.SH SYNOPSIS\n.nf\n");
        page.append(roff(new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .synopsis(0)
                .strip()));
        page.append("\n.fi\n.SH DESCRIPTION\n")
                .append(roff(description(command)))
                .append('\n');
        Map<String, String> entries = arguments(command);
        below(command)
                .forEach(inner -> entries.put(
                        inner.qualifiedName("-") + "(1)", inner.usageMessage().description()[0]));
        entries.forEach((term, meaning) -> page.append(".TP\n\\fB")
                .append(roff(term))
                .append("\\fR\n")
                .append(roff(meaning))
                .append('\n'));
        return page.append(".SH EXAMPLES\n.nf\n")
                .append(roff(examples(command)))
                .append("\n.fi\n")
                .toString();
    }

    private static Map<String, String> arguments(CommandSpec command) {
        Map<String, String> arguments = new LinkedHashMap<>();
        command.positionalParameters()
                .forEach(parameter -> arguments.put(parameter.paramLabel(), String.join(" ", parameter.description())));
        command.options().stream()
                .filter(option -> !option.hidden() && !option.inherited())
                .forEach(option -> arguments.put(
                        String.join(", ", option.names()) + (option.arity().min() > 0 ? " " + option.paramLabel() : ""),
                        String.join(" ", option.description())));
        return arguments;
    }

    private static String description(CommandSpec command) {
        return String.join(" ", command.usageMessage().description())
                + Arrays.stream(command.aliases())
                        .map(alias -> " Also `devenv " + alias + "`.")
                        .collect(Collectors.joining());
    }

    private static String examples(CommandSpec command) {
        return Arrays.stream(command.usageMessage().footer()).map(String::strip).collect(Collectors.joining("\n"));
    }

    private static String roff(String text) {
        return text.replace("\\", "\\e").replace("-", "\\-").replaceAll("(?m)^[.']", "\\\\&$0");
    }
}

package devenv.cli;

import devenv.error.Failure;
import devenv.provision.Snapshots;
import devenv.workspace.Checkout;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What the shells' completion calls, with the words before the cursor. It prints every candidate; the shell narrows them. */
@Command(name = "complete", hidden = true)
final class CompleteCommand extends Action {
    @Override
    int run(Context context) {
        if (context.rest().contains("--")) {
            return 0;
        }
        CommandSpec spec = new Devenv().commandLine(null).getCommandSpec();
        List<String> words = new ArrayList<>();
        for (String word : context.rest()) {
            CommandLine inner = spec.subcommands().get(word);
            if (inner != null) {
                spec = inner.getCommandSpec();
            } else {
                words.add(word);
            }
        }
        OptionSpec last = words.isEmpty() ? null : spec.optionsMap().get(words.get(words.size() - 1));
        List<String> candidates = new ArrayList<>();
        try {
            if (last != null && last.arity().min() > 0) {
                candidates.addAll(valuesOf(last.paramLabel(), context));
            } else {
                spec.subcommands().values().stream()
                        .map(CommandLine::getCommandSpec)
                        .filter(inner -> !inner.usageMessage().hidden())
                        .forEach(inner -> candidates.add(inner.name()));
                spec.options().stream()
                        .filter(option -> !option.hidden() && !option.inherited())
                        .forEach(option -> candidates.add(option.longestName()));
                candidates.addAll(argumentsOf(spec, words, context));
            }
        } catch (Failure outsideARepository) {
            // What needs no repository is still offered.
        }
        candidates.stream().filter(word -> word.matches("[\\p{L}\\p{N}_./-]+")).forEach(context.console()::print);
        return 0;
    }

    private static List<String> argumentsOf(CommandSpec spec, List<String> words, Context context) {
        if (spec.name().equals("up")) {
            return Stream.concat(
                            context.workspace().settings().types().stream(),
                            words.isEmpty() ? valuesOf("ID", context).stream() : Stream.empty())
                    .toList();
        }
        if (spec.name().equals("restore")) {
            return context.workspace().state().trash().stream()
                    .map(entry -> entry.record().id())
                    .distinct()
                    .toList();
        }
        return spec.positionalParameters().isEmpty()
                ? List.of()
                : valuesOf(
                        spec.name().equals("diff")
                                ? "ID"
                                : spec.positionalParameters().get(0).paramLabel(),
                        context);
    }

    private static List<String> valuesOf(String label, Context context) {
        return switch (label) {
            case "ID", "WORD" ->
                context.workspace().checkouts().all().stream().map(Checkout::id).toList();
            case "B", "REF" -> context.workspace().repository().refs().branches();
            case "[ID] NAME" -> Snapshots.of(context.checkout(null).managed());
            case "F" -> List.of("sh", "fish", "powershell", "dotenv");
            case "SHELL" -> List.of("bash", "zsh", "fish", "powershell");
            default -> List.of();
        };
    }
}

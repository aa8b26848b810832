package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that only holds others. */
abstract class Group extends Action {
    @Spec
    CommandSpec spec;

    @Override
    int run(Context context) {
        throw new Failure(
                ErrorCode.USAGE,
                "`" + spec.qualifiedName() + "` needs a command",
                "use one of "
                        + spec.subcommands().values().stream()
                                .filter(inner ->
                                        !inner.getCommandSpec().usageMessage().hidden())
                                .map(CommandLine::getCommandName)
                                .collect(Collectors.joining(", ")));
    }
}

package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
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
                "use one of " + String.join(", ", spec.subcommands().keySet()));
    }
}

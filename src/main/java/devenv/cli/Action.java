package devenv.cli;

import picocli.CommandLine.Command;

/** A command: it parses, calls one use case, and prints. */
@Command(sortOptions = false, footerHeading = "%nExamples:%n")
abstract class Action {
    /** Returns the exit code. */
    abstract int run(Context context);
}

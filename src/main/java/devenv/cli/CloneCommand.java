package devenv.cli;

import static java.util.Objects.requireNonNullElse;

import devenv.git.BareLayout;
import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "clone",
        description = "Clone into the bare layout: DIR/.bare, with each checkout beside it.",
        footer = "  devenv clone git@example.com:team/neo.git")
final class CloneCommand extends Action {
    @Parameters(index = "0", paramLabel = "URL", description = "What git would clone.")
    String url = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "DIR", description = "Default: the repository's name.")
    @Nullable
    String directory;

    @Override
    int run(Context context) {
        String name = requireNonNullElse(
                directory, url.replaceFirst("(/?\\.git)?/*$", "").replaceFirst("^.*[/:\\\\]", ""));
        return report(
                context,
                BareLayout.cloneInto(
                        context.host(),
                        url,
                        Disk.real(context.host().directory().resolve(name).normalize()),
                        context.console()));
    }

    static int report(Context context, Path checkout) {
        context.moveShellTo(checkout);
        context.tell(
                Map.of("path", checkout.toString()),
                "The default branch is in " + checkout + "; new worktrees go beside it");
        return 0;
    }
}

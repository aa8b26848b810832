package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.lifecycle.AppRun;
import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.text.Json;
import devenv.workspace.Checkout;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "logs",
        description = "Print the output of the last `devenv run --detach`.",
        footer = "  devenv logs 42 --follow")
final class LogsCommand extends Action {
    @Mixin
    Target target;

    @Option(
            names = {"-f", "--follow"},
            description = "Keep printing until the app stops.")
    boolean follow;

    @Override
    int run(Context context) {
        Checkout checkout = target.resolve(context);
        Path log = context.workspace().state().log(checkout.id());
        if (!Disk.exists(log)) {
            throw new Failure(
                    ErrorCode.NOT_FOUND, checkout.name() + " has no log", "only `devenv run --detach` keeps one");
        }
        if (context.wantsJson()) {
            context.print(Json.object("id", checkout.id(), "log", Disk.read(log).orElse("")), "");
            return 0;
        }
        return Disk.attempt("read", log, () -> {
            try (InputStream stream = Files.newInputStream(log)) {
                boolean running = true;
                while (running) {
                    running = follow
                            && new AppRun(context.workspace())
                                    .supervisor(checkout)
                                    .isPresent();
                    stream.transferTo(context.console().out());
                    Task.pause(Duration.ofMillis(running ? 200 : 0));
                }
                return 0;
            }
        });
    }
}

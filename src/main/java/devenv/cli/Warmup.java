package devenv.cli;

import devenv.config.ConfigLoader;
import devenv.platform.Host;
import devenv.platform.Task;
import devenv.template.Renderer;
import java.util.Map;
import java.util.Optional;

/** Loads, on another core, the libraries that {@code up} will need once git has finished. */
final class Warmup {
    private Warmup() {}

    static void start(Host host) {
        Task.run(() -> {
            ConfigLoader.preload();
            new Renderer(name -> Optional.empty())
                    .text(
                            "{% if name is not empty %}{{ name | dotenv }}{% endif %}",
                            "", Map.of("name", host.toString()));
        });
    }
}

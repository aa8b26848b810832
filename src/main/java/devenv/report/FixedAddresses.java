package devenv.report;

import devenv.address.Address;
import devenv.address.LocalPorts;
import devenv.address.Setting;
import devenv.project.App;
import devenv.project.Exposure;
import devenv.project.Listener;
import devenv.project.Project;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The addresses of the main checkout's programs that an app's settings or source spell out, where no variable can move them. */
final class FixedAddresses {
    private FixedAddresses() {}

    static List<Exposure> of(Project project, App app) {
        List<Exposure> found = new ArrayList<>();
        for (Setting setting : app.settings()) {
            boolean bare = setting.key().toLowerCase(Locale.ROOT).endsWith("port") && LocalPorts.served(setting) == 0;
            List<Integer> named = bare ? List.of(Address.portIn(setting.value())) : LocalPorts.in(setting.value());
            for (int port : setting.variable().isEmpty() ? named : List.<Integer>of()) {
                ownerOf(project, app, setting, port)
                        .ifPresent(owner -> found.add(new Exposure(
                                "port",
                                true,
                                setting.source(),
                                setting.source() + " fixes localhost:" + port + ", which is main's " + owner,
                                "read that address from a variable, with this one as its default",
                                setting.key().isEmpty() ? List.of() : List.of(setting.key()))));
            }
        }
        return found;
    }

    private static Optional<String> ownerOf(Project project, App app, Setting setting, int port) {
        if (project.listenersOf(app)
                .anyMatch(listener -> listener.mainPort() == port && listener.purpose() == Listener.Purpose.PAGES)) {
            return Optional.of("front end").filter(any -> !setting.file().contains(".config."));
        }
        // An app may name its own address for show. A browser test, or a front end in the same package, calls it.
        boolean callsItself = setting.file().contains(Listener.BROWSER_TESTS)
                || project.listenersOf(app).anyMatch(listener -> listener.purpose() == Listener.Purpose.PAGES);
        return Optional.ofNullable(project.byMainPort(app).get(port))
                .filter(other -> !other.equals(app) || (callsItself && LocalPorts.served(setting) == 0))
                .map(other -> other.name().isEmpty() ? "app" : other.name())
                .or(() ->
                        Optional.of("test server").filter(any -> setting.file().contains(Listener.BROWSER_TESTS)));
    }
}

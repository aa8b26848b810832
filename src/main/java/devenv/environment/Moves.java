package devenv.environment;

import static java.util.Objects.requireNonNullElse;

import devenv.address.Address;
import devenv.address.Connection;
import devenv.address.LocalPorts;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.config.Key;
import devenv.platform.Disk;
import devenv.project.App;
import devenv.project.Listener;
import devenv.project.Project;
import devenv.project.Use;
import devenv.state.WorktreeRecord;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Points what one app's settings say of the main checkout at the worktree: its databases, its ports and its paths. */
final class Moves {
    private final WorktreeRecord record;
    private final Project project;
    private final App app;
    private final Addresses addresses;
    private final Map<Integer, Integer> ports = new HashMap<>();
    private final Map<String, String> files = new HashMap<>();

    Moves(WorktreeRecord record, Project project, App app, Addresses addresses) {
        this.record = record;
        this.project = project;
        this.app = app;
        this.addresses = addresses;
        ports.putAll(project.movedPorts(app, addresses.ports()));
        for (Use use : app.uses()) {
            String file = use.connection().address().name();
            if (use.fate() == Use.Fate.LOCAL
                    && file.startsWith("/")
                    && !Path.of(file).startsWith(record.directory())
                    && !Path.of(file).startsWith(mainPath())) {
                files.put(
                        file,
                        record.directory().resolve(Disk.name(Path.of(file))).toString());
            }
        }
    }

    /** @param usual what the app's template sets anyway */
    Map<String, String> ofDatabases(boolean test, Map<String, String> usual) {
        Map<String, String> variables = new LinkedHashMap<>();
        // An env file's spelling is the user's own, so it comes last and wins.
        List<Use> uses = app.uses().stream()
                .filter(use -> use.moves() && use.connection().obstacle().isEmpty())
                .sorted(Comparator.comparing(use -> use.connection().origin().isInEnvFile()
                        && use.connection().leadsSomewhere()))
                .toList();
        for (Use use : uses) {
            Connection connection = use.connection();
            Setting origin = connection.origin();
            boolean forTests = use.fate() == Use.Fate.TEST;
            boolean guarded = app.config().flag(Key.SETTINGS_GUARDED, false) && !origin.isVariable();
            if (guarded || (forTests && !test && !Words.meanTests(Words.of(origin.variable())))) {
                continue;
            }
            // A framework that takes the login apart from a JDBC URL would print it with the URL.
            boolean loginApart = usual.getOrDefault(origin.variable(), "").startsWith("jdbc:");
            addresses
                    .databaseOf(app, use.database(), test || forTests)
                    .ifPresent(to -> variables.putAll(connection.movedTo(new Address(
                            to.host(),
                            to.port(),
                            loginApart ? "" : to.user(),
                            to.password(),
                            to.database(),
                            to.parameters()))));
        }
        return variables;
    }

    /** The variables that move the app's own ports, and the addresses of other programs that its settings hold. */
    Map<String, String> ofPorts() {
        Map<String, String> variables = new LinkedHashMap<>();
        Set<Setting> pieces = project.all().stream()
                .flatMap(any -> any.uses().stream())
                .flatMap(use -> use.connection().settings().stream())
                .collect(Collectors.toSet());
        for (Setting setting : app.settings()) {
            int served = LocalPorts.served(setting);
            boolean inherited = !setting.file().startsWith(app.path());
            if (setting.variable().isEmpty() || pieces.contains(setting) || inherited) {
                continue;
            }
            if (ports.containsKey(served) || isAnothers(LocalPorts.bare(setting, app.settings()))) {
                variables.put(setting.variable(), moved(setting, ports));
            } else if (!setting.isInEnvFile()) {
                Optional.of(LocalPorts.moved(setting.value(), ports))
                        .filter(moved -> !moved.equals(setting.value())
                                && !moved.contains("${")
                                && !app.variables().containsKey(setting.variable()))
                        .ifPresent(moved -> variables.put(setting.variable(), moved));
            }
        }
        variables.putAll(ofListeners(false));
        return variables;
    }

    /**
     * The variables of its further listeners. A browser test that would start the app on the app's own port has another
     * under test alone, so that it does not take the development server for its own.
     */
    Map<String, String> ofListeners(boolean test) {
        Map<String, String> variables = new LinkedHashMap<>();
        project.listenersOf(app).forEach(listener -> {
            Integer port = addresses.ports().get(listener.name());
            boolean onAppsPort = listener.purpose() == Listener.Purpose.TESTS && ports.containsKey(listener.mainPort());
            if (port != null && (test || !onAppsPort)) {
                Map<Integer, Integer> moves = new HashMap<>(ports);
                moves.put(listener.mainPort(), port);
                listener.settings().forEach(setting -> variables.put(setting.variable(), moved(setting, moves)));
                if (onAppsPort) {
                    variables.put("PORT", String.valueOf(port));
                }
            }
        });
        variables.values().removeIf(value -> value.contains("${"));
        return variables;
    }

    /** Whether it is known to be the port of another app, a listener or a service. The app's own may only be a guess. */
    private boolean isAnothers(int port) {
        return ports.containsKey(port) && ports.get(port) != addresses.portOf(project, app);
    }

    private static String moved(Setting setting, Map<Integer, Integer> moves) {
        int bare = Address.portIn(setting.value().strip());
        return bare > 0 ? String.valueOf(moves.getOrDefault(bare, bare)) : LocalPorts.moved(setting.value(), moves);
    }

    /** A line of an env file, with main's ports and paths replaced. */
    String inText(String text) {
        String moved = LocalPorts.moved(text, ports);
        for (Map.Entry<String, String> file : files.entrySet()) {
            moved = moved.replace(file.getKey(), file.getValue());
        }
        return moved.contains(mainPath().toString()) ? withOwnPaths(moved) : moved;
    }

    /** A file that only main has, such as a certificate, stays where it is. A database file never does. */
    private String withOwnPaths(String text) {
        Pattern inMain = Pattern.compile(Pattern.quote(mainPath().toString()) + "(?![\\w.-])(/[^\"'?;,:\\n]*)?");
        return inMain.matcher(text).replaceAll(match -> {
            String rest = requireNonNullElse(match.group(1), "");
            Path there = Path.of(match.group().strip());
            boolean onlyInMain = Files.isRegularFile(there)
                    && !rest.matches(".*\\.(db|sqlite3?|log)\\s*")
                    && !Disk.exists(Path.of(record.path() + rest.strip()));
            return Matcher.quoteReplacement(
                    onlyInMain || there.startsWith(record.directory()) ? match.group() : record.path() + rest);
        });
    }

    private Path mainPath() {
        return project.config().mainFiles().root();
    }
}

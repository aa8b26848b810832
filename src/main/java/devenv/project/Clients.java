package devenv.project;

import devenv.address.Connection;
import devenv.address.Connections;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.config.Config;
import devenv.config.Key;
import devenv.config.Profile;
import devenv.config.Profiles;
import devenv.document.Code;
import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The servers that an app's dependencies can reach, by the profiles of services. */
final class Clients {
    private final Directory directory;
    private final Config config;
    private final List<Profile> services;

    Clients(Directory directory, Config config, Profiles profiles) {
        this.directory = directory;
        this.config = config;
        this.services = profiles.on(Profile.Axis.SERVICES);
    }

    /** The database that it has a driver for. */
    Optional<Kind> driver() {
        return services.stream()
                .filter(service -> kindOf(service).isDatabase()
                        && library(service.list(Key.CLIENT_LIBRARIES)).isPresent())
                .map(Clients::kindOf)
                .findFirst();
    }

    /** Whether it is to one kind of database server, while the app has a driver only for another. */
    boolean lacksDriverFor(Connection connection) {
        Kind kind = connection.kind();
        return List.of(Kind.POSTGRESQL, Kind.MYSQL).contains(kind)
                && !canReach(kind)
                && (canReach(Kind.POSTGRESQL) || canReach(Kind.MYSQL));
    }

    /** The dependency with which it can reach each kind of server, by the name of that one's profile. */
    Map<String, Setting> libraries() {
        Map<String, Setting> libraries = new LinkedHashMap<>();
        services.forEach(service -> library(service.list(Key.CLIENT_LIBRARIES))
                .or(() -> library(service.tellingDependencies()))
                .ifPresent(found -> libraries.put(service.name(), found)));
        return libraries;
    }

    /** With no manifest to go by, it may reach anything. */
    boolean canReach(Kind kind) {
        return directory.reaches("*").isEmpty()
                || services.stream()
                        .filter(service -> kindOf(service) == kind)
                        .anyMatch(service ->
                                library(service.list(Key.CLIENT_LIBRARIES)).isPresent() || config.matches(service));
    }

    /** The servers that its source or a library connects to, though no env or settings file names them. */
    List<Connection> unnamed(List<Connection> settings, List<Connection> env, Map<String, String> variables) {
        List<Connection> found = new ArrayList<>();
        for (Profile service : services) {
            Kind kind = kindOf(service);
            List<Connection> named = new ArrayList<>(Stream.concat(env.stream(), settings.stream())
                    .filter(connection -> connection.kind() == kind && connection.leadsSomewhere())
                    .toList());
            int written = named.size();
            if (named.stream().allMatch(Connection::isForTests)
                    && kind == Kind.REDIS
                    && libraries().containsKey(service.name())) {
                named.addAll(inSource(kind, variables));
            }
            if (config.matches(service)) {
                // Any other server's default would be one more gap, with no sign that the app uses it.
                if (kind == Kind.REDIS || named.isEmpty()) {
                    named.addAll(defaultsOf(service, named, variables));
                }
                if (named.stream().allMatch(Connection::isForTests) && !isSetByTheUser(kind)) {
                    named.add(Connection.byDefault(
                            kind,
                            library(service.tellingDependencies())
                                    .orElse(Setting.fixed(
                                            service.name(),
                                            "",
                                            directory.files().shown(".env"),
                                            0))));
                }
            }
            found.addAll(named.subList(written, named.size()));
        }
        return found;
    }

    /** The same connection, with the variable that its library prefers to what a file fixes. */
    Connection overridable(Connection connection) {
        Setting origin = connection.origin();
        for (Profile service : services) {
            for (Map.Entry<String, String> rule :
                    service.table(Key.CLIENT_OVERRIDES).entrySet()) {
                String[] libraryAndKey = rule.getKey().split("#", 2);
                if (connection.kind() == kindOf(service)
                        && connection.isWhole()
                        && origin.variable().isEmpty()
                        && Wildcard.matches(
                                libraryAndKey[libraryAndKey.length - 1],
                                origin.key().toLowerCase(Locale.ROOT))
                        && library(List.of(libraryAndKey[0])).isPresent()) {
                    return connection.with(setting -> setting.readFrom(rule.getValue()));
                }
            }
        }
        return connection;
    }

    /** One part of an app may be told of a server while another falls back on the default, so both must move. */
    private List<Connection> defaultsOf(Profile service, List<Connection> named, Map<String, String> variables) {
        Set<String> known = named.stream()
                .filter(connection -> !connection.isForTests())
                .flatMap(connection -> connection.settings().stream())
                .map(Setting::variable)
                .collect(Collectors.toCollection(HashSet::new));
        List<Connection> defaults = new ArrayList<>();
        service.table(Key.CLIENT_DEFAULTS)
                .forEach((pattern, assignments) -> dependencyOrFile(pattern).ifPresent(library -> {
                    List<Setting> read = Arrays.stream(assignments.strip().split("\\s+"))
                            .map(assignment -> assignment.split("=", 2))
                            .map(pair ->
                                    Setting.ofVariable(pair[0], pair[pair.length - 1], library.file(), library.line()))
                            .map(setting ->
                                    variables.getOrDefault(setting.key(), "").isBlank()
                                            ? setting
                                            : setting.under(variables))
                            .toList();
                    Connections.in(read).stream()
                            .filter(connection -> known.addAll(connection.settings().stream()
                                    .map(Setting::variable)
                                    .toList()))
                            .map(connection -> connection.with(setting -> setting.withKey(library.key())))
                            .map(connection -> named.stream()
                                    .filter(other -> !other.isForTests()
                                            && other.address().isLocal())
                                    .findFirst()
                                    .flatMap(other -> connection.onPort(other.port(), false))
                                    .map(connection::under)
                                    .orElse(connection))
                            .forEach(defaults::add);
                }));
        return defaults;
    }

    private Optional<Setting> dependencyOrFile(String name) {
        return library(List.of(name))
                .or(() -> directory
                        .files()
                        .text(name)
                        .map(any ->
                                Setting.fixed("default", "", directory.files().shown(name), 0)));
    }

    private List<Connection> inSource(Kind kind, Map<String, String> variables) {
        List<Connection> found = new ArrayList<>();
        directory.files().sources(config.list(Key.SOURCE_EXTENSIONS)).forEach((name, text) -> {
            if (text.toLowerCase(Locale.ROOT).contains(kind.id()) && !Words.meanTests(Words.of(name))) {
                Code code = new Code(variables, Map.of(), (module, from) -> Optional.empty());
                Connections.in(code.read(text, directory.files().shown(name)).settings()).stream()
                        .filter(connection -> connection.kind() == kind
                                && !connection.address().host().isEmpty()
                                && connection.address().isLocal())
                        .forEach(connection -> found.add(overridable(connection)));
            }
        });
        return found;
    }

    private boolean isSetByTheUser(Kind kind) {
        return config.table(Key.ENV).entrySet().stream()
                .anyMatch(line -> line.getValue().contains("{{")
                        && Kind.named(Words.of(line.getKey())).equals(Optional.of(kind)));
    }

    private Optional<Setting> library(List<String> patterns) {
        return directory.reaches("*").isEmpty()
                ? Optional.empty()
                : patterns.stream()
                        .flatMap(pattern -> directory.reaches(pattern).stream())
                        .findFirst();
    }

    private static Kind kindOf(Profile service) {
        return Kind.named(List.of(service.text(Key.CLIENT_OF))).orElse(Kind.STORAGE);
    }
}

package devenv.project;

import devenv.address.Connection;
import devenv.address.Connections;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.config.Config;
import devenv.config.Key;
import devenv.config.Profiles;
import devenv.database.migrate.MigrationSet;
import devenv.database.server.ServerChoice;
import devenv.database.server.Servers;
import devenv.platform.Host;
import devenv.state.UserState;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads one app: its env files, settings and connections at once, and the rest when the project's other apps are known. */
final class AppReader {
    private final Discovery.Found found;
    private final Stack stack;
    private final Directory directory;
    private final ProjectReader.Surroundings surroundings;
    private final Optional<AppReader> root;
    private final Optional<AppReader> library;
    private final Packages packages;
    private final Clients clients;
    private final EnvSources env;
    private final List<Setting> envSettings;
    private final Map<String, String> variables = new LinkedHashMap<>();
    private final AppSettings settings;
    private final List<Connection> inSettings;
    private final List<Connection> inEnv;
    private final Migration ownMigration;
    private final Optional<Setting> migrationSource;
    private final Optional<String> unclaimedMigrations;
    private final Optional<Kind> engine;
    private final Config config;
    private final Start start;

    /** @param earlier the root, and the libraries */
    AppReader(
            Discovery.Found found,
            Directories directories,
            Profiles profiles,
            ProjectReader.Surroundings surroundings,
            List<AppReader> earlier) {
        this.found = found;
        this.stack = found.stack();
        this.directory = stack.directory();
        this.surroundings = surroundings;
        this.root = earlier.stream().findFirst();
        this.library = earlier.stream()
                .filter(other ->
                        other.role() == App.Role.LIBRARY && directory.linked().contains(other.directory))
                .findFirst();
        this.packages = new Packages(found, directories, profiles, surroundings.host());
        this.start = new Start(stack, packages.vocabulary());

        EnvSources own = EnvSources.read(
                directory, stack.config(), directories.root().config().files().root(), surroundings);
        this.env = root.filter(any -> role() != App.Role.DECLARED)
                .map(outer -> own.over(outer.env))
                .orElse(own);
        this.envSettings = env.development().settings();
        envSettings.forEach(setting -> variables.put(setting.key(), setting.value()));
        stack.config()
                .table(Key.ENV)
                .forEach((key, value) -> variables.compute(key, (same, old) -> value.contains("{{") ? old : value));
        variables.put("WORKTREE_SUFFIX", App.ANY_SUFFIX);
        this.inEnv = Stream.concat(
                        Connections.in(envSettings).stream(),
                        Connections.in(env.test().settings()).stream())
                .toList();

        MigrationChoice choice = new MigrationChoice(stack, packages.vocabulary());
        this.settings = AppSettings.read(stack, stack.config(), variables, choice.filesOfScript());
        Config known = knowing("");
        this.clients = new Clients(directory, known, profiles);
        this.inSettings = connectionsInSettings();
        Migration likely = isLeftToRoot()
                ? Migration.NONE
                : choice.decide(known, settings.all(), variables, surroundings.host(), surroundings.reporter());
        this.migrationSource = choice.source();
        this.unclaimedMigrations = likely.exists() ? Optional.empty() : choice.unclaimedDirectory();
        Optional<Kind> detected = detectEngine(known, own, likely);
        this.engine = known.text(Key.DATABASE_ENGINE)
                .map(stated -> Engine.stated(stated, detected))
                .orElse(detected);
        this.config = knowing(engine.map(Kind::engine).orElse("none"));
        // A profile's command may depend on the engine, and so may Flyway's locations.
        this.ownMigration = likely.byCommand()
                        || (!isLeftToRoot() && !likely.locations().missing().isEmpty())
                ? choice.decide(config, settings.all(), variables, surroundings.host(), surroundings.reporter())
                : likely;
    }

    String name() {
        return found.name();
    }

    App.Role role() {
        return found.role();
    }

    Directory directory() {
        return directory;
    }

    Config config() {
        return config;
    }

    Optional<Kind> engine() {
        return engine;
    }

    boolean isFrontEnd() {
        return stack.isFrontEnd();
    }

    boolean startsEverything() {
        return start.isSpelledOut();
    }

    /** Whether its start script also starts what is in a directory below it. */
    boolean startsAlso(String path) {
        return start.script().stream()
                .flatMap(script -> script.calls().stream())
                .anyMatch(call -> List.of(call.toString().split("[ =/]")).contains(path));
    }

    List<Installer> installers() {
        return packages.installers();
    }

    Vocabulary vocabulary() {
        return packages.vocabulary();
    }

    /**
     * @param offeredPostgres whether it gets PostgreSQL if it shows no sign of a database
     * @param first whether it is the one that a {@code PORT} in the root's env file is for
     * @param everyone all of the project's apps
     */
    App read(boolean offeredPostgres, boolean first, List<AppReader> everyone) {
        Optional<AppReader> provider = migratedBy(everyone);
        Migration migration = provider.isPresent() ? Migration.NONE : ownMigration;
        Map<Key, Object> derived = new EnumMap<>(Key.class);
        derived.putAll(env.names());
        boolean offered = offeredPostgres && !config.is(Key.DATABASE_ENGINE, "none");
        derived.put(Key.DATABASE_ENGINE, engine.map(Kind::engine).orElse(offered ? "postgresql" : "none"));
        Uses uses = usesUnder(config.with(derived));
        if (uses.sharesPrimary() || (engine.equals(Optional.of(Kind.MYSQL)) && !getsMysql(uses))) {
            derived.put(Key.DATABASE_PROVIDER, "none");
            uses = usesUnder(config.with(derived));
        }
        List<Use> all = uses.all();
        Risks risks = new Risks(stack, config.with(derived), engine, all, migration, role(), surroundings.isTracked());
        derived.putAll(commands(migration, risks.refusal().isEmpty()));

        Set<Setting> pieces = Stream.concat(inEnv.stream(), inSettings.stream())
                .flatMap(connection -> connection.settings().stream())
                .collect(Collectors.toSet());
        List<Setting> everything = new ArrayList<>(envSettings);
        everything.addAll(settings.all());
        AppPorts.Read ports = new AppPorts(found, config, start, packages, variables)
                .read(
                        everything.stream()
                                .filter(setting -> !pieces.contains(setting) && (first || !isInherited(setting)))
                                .toList(),
                        everyone.stream()
                                .filter(other -> other != this)
                                .map(other -> other.found)
                                .toList(),
                        surroundings.reporter());
        everything.addAll(ports.addresses());
        List<Exposure> exposures = new ArrayList<>(risks.exposures());
        exposures.addAll(ports.fixed());
        List<Gap> gaps = new ArrayList<>(risks.missingVariables(settings.all(), surroundings.host()));
        Stream.concat(Stream.of(directory), directory.linked().stream())
                .forEach(read -> gaps.addAll(read.files().faults()));
        if (!isLeftToRoot()
                && provider.isEmpty()
                && library.filter(other -> other.engine.equals(engine)).isEmpty()) {
            risks.lackOfMigrations(name(), unclaimedMigrations).ifPresent(gaps::add);
        }
        return new App(
                name(),
                directory.path(),
                role(),
                stack.framework(),
                stack.family(),
                packages.name(),
                config.with(derived),
                engine,
                migration,
                provider.orElse(this).name(),
                variables,
                everything,
                all,
                ports.processes(),
                ports.stated(),
                ports.listening(),
                exposures,
                gaps,
                risks.refusal(),
                Explanation.of(found, packages, clients, engine, all, migration, migrationSource, start));
    }

    private boolean getsMysql(Uses uses) {
        Host host = surroundings.host();
        Servers servers = new Servers(host, new UserState(host, surroundings.reporter()), surroundings.reporter());
        return uses.canMoveToMysql()
                && !config.list(Key.ISOLATION_SHARE).contains(Kind.MYSQL.id())
                && new ServerChoice(servers, host).offersMysql(root.orElse(this).config);
    }

    /** The other app or library whose migrations make this one's database. A script that only passes the work on has none itself. */
    private Optional<AppReader> migratedBy(List<AppReader> everyone) {
        boolean onlyAScript = ownMigration.byCommand()
                && !config.isChosen(Key.MIGRATE_COMMAND)
                && !stack.whole()
                && role() != App.Role.DECLARED
                && (role() == App.Role.ROOT || ownMigration.tool().equals(Migration.BY_COMMAND));
        if ((ownMigration.exists() && !onlyAScript) || unclaimedMigrations.isPresent()) {
            return Optional.empty();
        }
        return Stream.concat(library.stream(), everyone.stream())
                .filter(other -> other != this && other.ownMigration.exists())
                .filter(other -> !onlyAScript || role() == App.Role.ROOT || other.role() == App.Role.LIBRARY)
                .filter(other -> !onlyAScript || role() != App.Role.ROOT || other.role() != App.Role.DECLARED)
                .filter(other -> other.role() != App.Role.ROOT
                        || everyone.stream().noneMatch(third -> third != other && third.ownMigration.exists()))
                .filter(other ->
                        library.equals(Optional.of(other)) || role() == App.Role.ROOT || namesTheSameDatabaseAs(other))
                .findFirst();
    }

    private boolean namesTheSameDatabaseAs(AppReader other) {
        Set<String> own = databaseNames();
        Set<String> theirs = other.databaseNames();
        return engine.isPresent()
                && engine.equals(other.engine)
                && (own.isEmpty() || theirs.isEmpty() || !Collections.disjoint(own, theirs));
    }

    private Set<String> databaseNames() {
        return Stream.concat(inEnv.stream(), inSettings.stream())
                .filter(connection -> connection.kind().isDatabase()
                        && !connection.address().name().isEmpty())
                .map(connection -> connection.address().name())
                .collect(Collectors.toSet());
    }

    private Map<Key, Object> commands(Migration migration, boolean mayMigrate) {
        Map<Key, Object> commands = new EnumMap<>(Key.class);
        commands.put(Key.COMMANDS_DEV, start.command().orElse(""));
        commands.put(Key.MIGRATE_COMMAND, migration.command());
        commands.put(Key.MIGRATE_INPUTS, migration.inputs());
        commands.put(Key.MIGRATE_TOOL, migration.locations().paths().isEmpty() ? "" : MigrationSet.FLYWAY);
        commands.put(Key.DATABASE_ISOLATED, mayMigrate);
        if (!stack.whole()) {
            for (Key key : List.of(Key.COMMANDS_TEST, Key.MIGRATE_CHECK, Key.MIGRATE_SEED)) {
                boolean wanted = key == Key.COMMANDS_TEST || migration.byCommand();
                commands.put(
                        key,
                        config.text(key)
                                .filter(any -> wanted)
                                .flatMap(vocabulary()::fill)
                                .orElse(""));
            }
        }
        return commands;
    }

    private Uses usesUnder(Config current) {
        return new Uses(
                current,
                engine,
                this::mayUse,
                Stream.concat(inSettings.stream(), clients.unnamed(inSettings, inEnv, variables).stream())
                        .toList(),
                inEnv);
    }

    /** Whether the app has any way to use a server that its env file names. Sample files list keys for all that it might. */
    private boolean mayUse(Connection connection) {
        boolean portAlone = !connection.isWhole() && connection.address().host().isEmpty();
        if (portAlone && !clients.libraries().containsKey(connection.kind().id())) {
            return false;
        }
        if (clients.canReach(connection.kind())) {
            return role() != App.Role.ROOT || config.declaredApps().size() > 0;
        }
        // A URL is written on purpose, unless the source shows that nothing reads it.
        Collection<String> sources = stack.sources().values();
        return connection.isWhole()
                && role() != App.Role.ROOT
                && (sources.isEmpty()
                        || !AppFiles.isWhole(sources)
                        || sources.stream()
                                .anyMatch(text ->
                                        text.contains(connection.origin().key())));
    }

    private List<Connection> connectionsInSettings() {
        List<Connection> all = new ArrayList<>(settings.connections());
        all.replaceAll(clients::overridable);
        all.sort(Comparator.comparing(clients::lacksDriverFor));
        library.ifPresent(other -> all.addAll(other.inSettings));
        boolean named = Stream.concat(
                        all.stream().filter(connection -> !connection.isDialectOnly()),
                        inEnv.stream().filter(Connection::leadsSomewhere))
                .anyMatch(connection -> connection.kind().isDatabase());
        if (!named
                && role() != App.Role.ROOT
                && !stack.config().is(Key.SETTINGS_BINDING, "application")
                && (!isFrontEnd() || clients.driver().isPresent())) {
            all.addAll(AppSettings.inSource(stack, variables));
        }
        return all;
    }

    private Optional<Kind> detectEngine(Config known, EnvSources own, Migration likely) {
        // The root's env file says nothing about an app that has no way to reach a database.
        boolean reaches =
                clients.driver().isPresent() || likely.exists() || library.isPresent() || !inSettings.isEmpty();
        List<Connection> evidence =
                reaches ? inEnv : Connections.in(own.development().settings());
        return Engine.of(known, inSettings, evidence, role() == App.Role.ROOT ? Optional.empty() : clients.driver())
                .or(() -> library.flatMap(AppReader::engine))
                .or(() -> Optional.of(Kind.POSTGRESQL)
                        .filter(usual ->
                                likely.byCommand() || !likely.directories().isEmpty()));
    }

    /** A root that says how to migrate speaks for the apps that devenv found.  */
    private boolean isLeftToRoot() {
        Predicate<Config> says = given -> given.isChosen(Key.MIGRATE_COMMAND) || given.isChosen(Key.MIGRATE_LOCATIONS);
        return role() != App.Role.DECLARED
                && root.filter(outer -> says.test(outer.stack.config())).isPresent();
    }

    private boolean isInherited(Setting setting) {
        return root.isPresent() && root.get().envSettings.contains(setting);
    }

    private Config knowing(String engineName) {
        return stack.config()
                .knowing(directory.facts(
                        stack.config().list(Key.SOURCE_EXTENSIONS),
                        Map.of("env", envSettings, "settings", settings.all()),
                        engineName));
    }
}

package devenv.environment;

import devenv.address.Connections;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.config.Config;
import devenv.config.Key;
import devenv.envfile.Dialect;
import devenv.envfile.EnvFile;
import devenv.project.App;
import devenv.project.Use;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import devenv.template.Renderer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The variables that devenv gives one app: its template's, those that move its connections, and {@code [env]}. */
final class AppVariables {
    private final WorktreeRecord record;
    private final App app;
    private final Moves moves;
    private final ServiceMoves services;
    private final Renderer renderer;
    private final TemplateVariables templateVariables;

    AppVariables(
            WorktreeRecord record,
            App app,
            Moves moves,
            ServiceMoves services,
            Renderer renderer,
            TemplateVariables templateVariables) {
        this.services = services;
        this.record = record;
        this.app = app;
        this.moves = moves;
        this.renderer = renderer;
        this.templateVariables = templateVariables;
    }

    /** @param present what the env files say, without devenv's edits */
    Map<String, String> of(boolean test, Map<String, String> present) {
        Config config = app.config();
        Map<String, Object> variables = templateVariables.of(app, test);
        String template = config.text(Key.DOTENV_TEMPLATE).orElseThrow();
        Map<String, String> ours = new EnvFile(renderer.file(template, variables), template, Dialect.SHELL).values();
        Map<String, String> moved = moves.ofDatabases(test, ours);
        if (!record.identity().isMain()) {
            moves.ofPorts().forEach(ours::putIfAbsent);
            ours.putAll(moves.ofListeners(test));
            moved.putAll(services.variables(test));
        }
        Set<String> elsewhere = keysOf(use -> !use.moves());
        config.table(Key.DOTENV_ALIASES).forEach((key, value) -> {
            boolean aboutDatabase = value.contains("db.");
            if (value.isEmpty()) {
                moved.remove(key);
            } else if (present.containsKey(key)
                    && (!aboutDatabase
                            || (config.getsDatabases() && !elsewhere.contains(key) && !moved.containsKey(key)))) {
                ours.putIfAbsent(key, renderer.text(value, "`dotenv.aliases." + key + "`", variables));
            }
        });
        ours.putAll(moved);
        ours.keySet().removeAll(keysOf(use -> use.fate() == Use.Fate.ACCEPTED));
        config.table(Key.ENV)
                .forEach((key, value) -> ours.put(key, renderer.text(value, "`env." + key + "`", variables)));
        return ours;
    }

    /** Those that go into no file. */
    Map<String, String> ofProcesses(boolean test) {
        return services.ofNode(test);
    }

    /**
     * For a framework that loads no env file, the addresses that a rendered file must give it: by property where it has
     * those, else by variable. Only plain values are among them, so that a template can quote them in any language.
     */
    Map<String, String> forRenderedFiles(boolean test) {
        Map<String, String> variables = services.ofConnections(test);
        variables.putAll(moves.ofListeners(test));
        variables.keySet().removeAll(app.config().table(Key.ENV).keySet());
        Map<String, String> named = new TreeMap<>();
        variables.forEach((variable, value) -> named.put(
                app.config().is(Key.SETTINGS_BINDING, "application") ? propertyOf(variable) : variable, value));
        named.entrySet().removeIf(entry -> !(entry.getKey() + entry.getValue()).matches("[\\w:/.,?=&%+-]*"));
        return named;
    }

    /** A property may also be filled from a placeholder, which any property of that name serves. */
    private String propertyOf(String variable) {
        return app.settings().stream()
                .filter(setting -> !setting.isVariable() && setting.variable().equals(variable))
                .map(Setting::key)
                .findFirst()
                .orElse(
                        variable.startsWith("SPRING_")
                                ? variable.toLowerCase(Locale.ROOT).replace('_', '.')
                                : variable);
    }

    /** Those of {@code dotenv.defaults} that the files lack. */
    Map<String, String> defaults(boolean test, Map<String, String> present) {
        Map<String, String> defaults = new LinkedHashMap<>();
        app.config().table(Key.DOTENV_DEFAULTS).forEach((key, template) -> {
            if (present.getOrDefault(key, "").isEmpty()) {
                defaults.put(
                        key, renderer.text(template, "`dotenv.defaults." + key + "`", templateVariables.of(app, test)));
            }
        });
        return defaults;
    }

    /**
     * The keys that devenv leaves as they are in the main checkout: the user's values, and second names for their own
     * database, which could win over the one that they go on editing.
     *
     * @param written what the user wrote in main's own files
     */
    Set<String> leftToTheUser(
            boolean test, Map<String, String> ours, Map<String, String> written, Map<String, String> present) {
        Optional<DatabaseRecord.Role> role =
                record.database(DatabaseRecord.keyOf("", test)).map(DatabaseRecord::role);
        boolean usersOwn = role.equals(Optional.of(DatabaseRecord.Role.ADOPTED));
        Set<String> ofDatabase = Connections.in(ours).stream()
                .filter(connection -> connection.kind().isDatabase()
                        && !connection.kind().isServerless()
                        && connection.leadsSomewhere())
                .flatMap(connection -> connection.settings().stream().map(Setting::key))
                .collect(Collectors.toSet());
        Set<String> keys = new HashSet<>();
        for (String key : ours.keySet()) {
            boolean forTests = Words.meanTests(Words.of(key));
            boolean replaced = ofDatabase.contains(key) && role.isPresent() && !usersOwn;
            boolean shadows = ofDatabase.contains(key) && usersOwn && !forTests && !present.containsKey(key);
            if (shadows || (!replaced && !written.getOrDefault(key, "").isEmpty())) {
                keys.add(key);
            }
        }
        keys.removeAll(app.config().table(Key.ENV).keySet());
        return keys;
    }

    private Set<String> keysOf(Predicate<Use> wanted) {
        return app.uses().stream()
                .filter(wanted)
                .flatMap(use -> use.connection().settings().stream().map(Setting::variable))
                .collect(Collectors.toSet());
    }
}

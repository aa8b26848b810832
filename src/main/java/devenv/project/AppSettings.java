package devenv.project;

import devenv.address.Connection;
import devenv.address.Connections;
import devenv.address.Setting;
import devenv.address.Words;
import devenv.config.Config;
import devenv.config.Key;
import devenv.document.ApplicationProperties;
import devenv.document.Code;
import devenv.document.Document;
import devenv.document.Placeholders;
import devenv.text.TextFile;
import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What an app's own settings files say in development.
 *
 * @param connections those among the keys that its profiles point to
 */
record AppSettings(List<Setting> all, List<Connection> connections) {
    private static final Pattern DATA_FILE = Pattern.compile(".*\\.(jsonc?|ya?ml|toml|ini|properties|xml)");
    private static final Pattern MENTIONS_DATABASE =
            Pattern.compile("postgres|DATABASE|DB_|dbname|mysql|sqlite|mongodb");

    /** @param further files that a script names, beside those that the profiles do */
    static AppSettings read(Stack stack, Config config, Map<String, String> variables, List<String> further) {
        AppFiles files = stack.directory().files();
        AppSettings read = new AppSettings(new ArrayList<>(), new ArrayList<>());
        if (config.is(Key.SETTINGS_BINDING, "application")) {
            files.attempt(() -> ApplicationProperties.read(files::textOrMains, files::shown, variables))
                    .ifPresent(properties -> read.add(properties.settings(), "*"));
        }
        Map<String, String> places = new LinkedHashMap<>();
        further.forEach(name -> places.put(name, "*"));
        places.putAll(config.table(Key.SETTINGS_FILES));
        places.forEach((patterns, keys) -> {
            // The alternatives are tried until one of them names a connection.
            int before = read.connections.size();
            for (String pattern : keys.isEmpty() ? new String[0] : patterns.split("\\|")) {
                if (read.connections.size() == before) {
                    files.matchingOrMains(pattern)
                            .forEach(name -> read.add(inFile(name, stack, config, variables), keys));
                }
            }
        });
        dropUnchosenServers(read.connections);
        return read;
    }

    /** The databases that its source names, for an app whose settings name none. A variable counts for more than a fixed address. */
    static List<Connection> inSource(Stack stack, Map<String, String> variables) {
        List<Connection> found = new ArrayList<>();
        stack.sources().forEach((name, text) -> {
            String file = stack.directory().files().shown(name);
            if (MENTIONS_DATABASE.matcher(text).find()) {
                List<Setting> settings =
                        new ArrayList<>(new Code(variables, Map.of(), (module, from) -> Optional.empty())
                                .read(text, file)
                                .settings());
                if (text.contains("\"DATABASE_URL\"")
                        && settings.stream()
                                .noneMatch(setting -> setting.variable().equals("DATABASE_URL"))) {
                    settings.add(Setting.ofVariable(
                            "DATABASE_URL", "", file, TextFile.lineAt(text, text.indexOf("\"DATABASE_URL\""))));
                }
                Connections.in(settings.stream()
                                .filter(AppSettings::isForDevelopment)
                                .toList())
                        .stream()
                        .filter(connection -> connection.kind().isDatabase() && isAnAddress(connection))
                        .forEach(found::add);
            }
        });
        dropUnchosenServers(found);
        List<Connection> movable = found.stream()
                .filter(connection -> !connection.origin().variable().isEmpty())
                .toList();
        return movable.isEmpty() ? found : movable;
    }

    /** Where a variable chooses SQLite, the keys for a database server are for those who choose otherwise. */
    private static void dropUnchosenServers(List<Connection> connections) {
        List<Connection> choices = connections.stream()
                .filter(choice -> choice.isDialectOnly() && !choice.isForTests())
                .filter(choice -> !choice.origin().variable().isEmpty())
                .toList();
        if (!choices.isEmpty()
                && choices.stream().allMatch(choice -> choice.kind().isServerless())) {
            connections.removeIf(connection -> !connection.statesEngine()
                    && connection.kind().isDatabase()
                    && !connection.kind().isServerless());
        }
    }

    /** Source code is full of words like {@code database}, so a family needs more than one of them. */
    private static boolean isAnAddress(Connection connection) {
        return !connection.origin().variable().isEmpty()
                || (!connection.address().name().isEmpty()
                        && (connection.isWhole() || connection.settings().size() > 2));
    }

    private void add(List<Setting> settings, String keys) {
        List<Setting> wanted =
                settings.stream().filter(AppSettings::isForDevelopment).toList();
        List<String> patterns = List.of(filledIn(keys, new Document("", wanted)).split("\\|"));
        all.addAll(wanted);
        // The choice itself usually names the engine.
        Stream<Setting> choice = wanted.stream()
                .filter(setting -> keys.contains("${" + setting.key() + "}"))
                .map(setting -> setting.withKey("database.driver"));
        connections.addAll(Connections.in(Stream.concat(
                        wanted.stream()
                                .filter(setting -> patterns.stream()
                                        .anyMatch(pattern -> Wildcard.matches(pattern, setting.key()))),
                        choice)
                .toList()));
    }

    /** A pattern can follow a choice that the file makes, as <code>connections.${default}.*</code> does. */
    private static String filledIn(String keys, Document file) {
        return keys.contains("${")
                ? new Placeholders(Map.of(), file.values())
                        .resolve(Setting.fixed("", keys, "", 0))
                        .value()
                : keys;
    }

    private static boolean isForDevelopment(Setting setting) {
        return !Words.meanDeployment(Words.of(setting.key() + " " + setting.variable()));
    }

    private static List<Setting> inFile(String name, Stack stack, Config config, Map<String, String> variables) {
        AppFiles files = stack.directory().files();
        String text = files.textOrMains(name).orElse("");
        if (!DATA_FILE.matcher(name).matches()) {
            return new Code(variables, config.table(Key.SETTINGS_CALLS), new Imports(files, name)::follow)
                    .read(text, files.shown(name))
                    .settings();
        }
        Map<String, Setting> settings = new LinkedHashMap<>();
        Placeholders placeholders = new Placeholders(variables, Map.of());
        for (Setting written : files.parse(name, text).settings()) {
            Setting setting = placeholders.resolve(written);
            if (config.is(Key.SETTINGS_BINDING, "dotnet") && !setting.key().contains("[")) {
                setting = setting.readFrom(setting.key().replace(".", "__")).under(variables);
            } else if (setting.key().endsWith("use_env_variable")) {
                String key = setting.key().replace("use_env_variable", "url");
                setting = setting.withKey(key)
                        .readFrom(setting.value())
                        .withValue("")
                        .under(variables);
            }
            settings.put(setting.key(), setting);
        }
        return List.copyOf(settings.values());
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.envfile.Dialect;
import devenv.envfile.EnvFile;
import devenv.envfile.References;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What an app's env files say, the strongest winning.
 *
 * @param values those that need no expanding
 * @param unexpanded the others, as they are written
 * @param expanded all of them, with references to earlier ones filled in
 */
record AppEnv(Map<String, String> values, Map<String, String> unexpanded, Map<String, String> expanded) {
    private static final List<String> PORT_KEYS = List.of("PORT", "APP_PORT", "SERVER_PORT");
    private static final List<String> URL_KEYS = List.of(
            "DATABASE_URL",
            "DB_URL",
            "POSTGRES_URL",
            "SPRING_DATASOURCE_URL",
            "DATABASE_URI",
            "DB_URI",
            "SQLALCHEMY_DATABASE_URI",
            "QUARKUS_DATASOURCE_JDBC_URL");
    private static final List<String> PREFIXES = List.of("DB_", "DATABASE_", "POSTGRES_", "PG", "SPRING_DATASOURCE_");

    static AppEnv existing(Config app, Reporter reporter) {
        return existing(app, Key.DOTENV_FILES, reporter);
    }

    static AppEnv existing(Config app, Key files, Reporter reporter) {
        return read(
                app, app.list(files).stream().map(app.files().root()::resolve).toList(), reporter);
    }

    static AppEnv read(Config app, List<Path> files, Reporter reporter) {
        return of(files.stream()
                .flatMap(file ->
                        TextFile.read(file, reporter)
                                .map(text -> new EnvFile(text, file.toString(), app.dialect()))
                                .stream())
                .toList());
    }

    static AppEnv of(Collection<EnvFile> files) {
        AppEnv env = new AppEnv(new LinkedHashMap<>(), new LinkedHashMap<>(), new LinkedHashMap<>());
        for (EnvFile file : files) {
            Map<String, String> literal = file.literalValues();
            env.values.putAll(literal);
            env.unexpanded.keySet().removeAll(literal.keySet());
            env.expanded.putAll(literal);
            file.values().forEach((key, value) -> {
                if (!literal.containsKey(key)) {
                    env.values.remove(key);
                    env.unexpanded.put(key, value);
                    env.expanded.put(key, References.expand(value, env.expanded));
                }
            });
        }
        return env;
    }

    /**
     * The values for a process, which may have no dotenv library.
     *
     * @param stronger the variables that win over the files, and that references see
     */
    Map<String, String> under(Map<String, String> stronger, Dialect dialect) {
        Map<String, String> known = new LinkedHashMap<>(values);
        known.putAll(stronger);
        // A value may refer to a later one.
        for (int before = -1; before < known.size(); ) {
            before = known.size();
            unexpanded.forEach((key, value) -> {
                if (References.areClear(value, known)) {
                    known.putIfAbsent(key, References.expand(value, known));
                }
            });
        }
        if (dialect == Dialect.SHELL || dialect == Dialect.NODE) {
            unexpanded.entrySet().stream()
                    .filter(entry -> !entry.getValue().contains("$(")
                            && !entry.getValue().contains("${"))
                    .forEach(entry -> known.putIfAbsent(entry.getKey(), entry.getValue()));
        }
        known.keySet().removeAll(stronger.keySet());
        return known;
    }

    Optional<Integer> port() {
        return first(PORT_KEYS).filter(port -> port.matches("[1-9]\\d{1,4}")).map(Integer::valueOf);
    }

    /** The PostgreSQL database that it names, by URL or in parts. */
    Optional<Endpoint> database(Host host) {
        Optional<String> url = first(URL_KEYS);
        Optional<String> name = part("NAME", "DATABASE", "DB");
        if (url.isPresent() ? !ServerUrl.isPostgres(url.get()) : name.isEmpty()) {
            return Optional.empty();
        }
        Endpoint given = ServerUrl.parse(url.orElse(""), host);
        boolean hasUser =
                url.filter(text -> text.contains("@") || text.contains("user=")).isPresent();
        return Optional.of(new Endpoint(
                url.isPresent() ? given.host() : part("HOST").orElse(given.host()),
                url.isPresent()
                        ? given.port()
                        : part("PORT")
                                .filter(port -> port.matches("\\d{1,5}"))
                                .map(Integer::valueOf)
                                .orElse(given.port()),
                hasUser ? given.user() : part("USER", "USERNAME").orElse(given.user()),
                hasUser ? given.password() : part("PASSWORD", "PASS").orElse(given.password()),
                url.isPresent() ? given.database() : name.orElseThrow(),
                given.parameters()));
    }

    Optional<Endpoint> testDatabase(Host host) {
        return first(List.of("TEST_DATABASE_URL")).filter(ServerUrl::isPostgres).map(url -> ServerUrl.parse(url, host));
    }

    private Optional<String> part(String... endings) {
        return first(PREFIXES.stream()
                .flatMap(prefix -> Arrays.stream(endings).map(prefix::concat))
                .toList());
    }

    private Optional<String> first(List<String> keys) {
        return keys.stream()
                .map(key -> expanded.getOrDefault(key, ""))
                .filter(value -> !value.isEmpty())
                .findFirst();
    }
}

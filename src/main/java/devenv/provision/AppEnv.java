package devenv.provision;

import static java.util.Objects.requireNonNullElse;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.envfile.EnvFile;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What an app's env files say, the strongest winning.
 *
 * @param values those that need no expanding
 * @param expanded all of them, with references to earlier ones filled in
 */
record AppEnv(Map<String, String> values, Map<String, String> expanded) {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\{(\\w+)(?::?-([^}]*))?}|\\$(\\w+)");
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
        AppEnv env = new AppEnv(new LinkedHashMap<>(), new LinkedHashMap<>());
        for (EnvFile file : files) {
            Map<String, String> literal = file.literalValues();
            env.values.putAll(literal);
            env.expanded.putAll(literal);
            file.values()
                    .forEach((key, value) ->
                            env.expanded.put(key, literal.containsKey(key) ? value : env.expand(value)));
        }
        return env;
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

    private String expand(String value) {
        return REFERENCE
                .matcher(value)
                .replaceAll(reference -> Matcher.quoteReplacement(expanded.getOrDefault(
                        requireNonNullElse(reference.group(1), reference.group(3)),
                        requireNonNullElse(reference.group(2), ""))));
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

package devenv.provision;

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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What an app's env files say, the strongest winning. */
record AppEnv(Map<String, String> values) {
    private static final List<String> PORT_KEYS = List.of("PORT", "APP_PORT", "SERVER_PORT");
    private static final List<String> URL_KEYS =
            List.of("DATABASE_URL", "DB_URL", "POSTGRES_URL", "SPRING_DATASOURCE_URL");
    private static final List<String> PREFIXES = List.of("DB_", "DATABASE_", "POSTGRES_", "PG", "SPRING_DATASOURCE_");

    static AppEnv existing(Config app, Reporter reporter) {
        return read(
                app,
                app.list(Key.DOTENV_FILES).stream()
                        .map(app.files().root()::resolve)
                        .toList(),
                reporter);
    }

    static AppEnv read(Config app, List<Path> files, Reporter reporter) {
        Map<String, String> values = new LinkedHashMap<>();
        for (Path file : files) {
            TextFile.read(file, reporter)
                    .ifPresent(
                            text -> values.putAll(new EnvFile(text, file.toString(), app.dialect()).literalValues()));
        }
        return new AppEnv(values);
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
                .map(key -> values.getOrDefault(key, ""))
                .filter(value -> !value.isEmpty())
                .findFirst();
    }
}

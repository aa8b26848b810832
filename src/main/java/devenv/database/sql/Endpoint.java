package devenv.database.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How to reach a PostgreSQL server.
 *
 * @param database the one to connect to when no other is meant
 * @param parameters libpq's further settings, such as {@code sslmode}
 */
public record Endpoint(
        String host, int port, String user, String password, String database, Map<String, String> parameters) {
    public static final String MAINTENANCE = "postgres";

    public Endpoint {
        Stream.of(host, user, password, database, parameters).forEach(Objects::requireNonNull);
    }

    public static Endpoint loopback(int port, String password) {
        return new Endpoint("127.0.0.1", port, "postgres", password, MAINTENANCE, Map.of());
    }

    public String address() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    public String url(String name) {
        return url(name, password.isEmpty() ? "" : ":" + encode(password));
    }

    public String urlWithoutPassword(String name) {
        return url(name, "");
    }

    public String jdbcUrl(String name) {
        return "jdbc:postgresql://" + address() + "/" + encode(name) + query();
    }

    /** What libpq's programs read, which keeps the password out of their arguments. */
    public Map<String, String> libpqVariables(String name) {
        Map<String, String> variables = new HashMap<>(Map.of(
                "PGHOST",
                host,
                "PGPORT",
                String.valueOf(port),
                "PGUSER",
                user,
                "PGPASSWORD",
                password,
                "PGDATABASE",
                name));
        parameters.forEach((key, value) -> variables.put("PG" + key.toUpperCase(Locale.ROOT), value));
        return variables;
    }

    @Override
    public String toString() {
        return user + "@" + address();
    }

    private String url(String name, String secret) {
        return "postgresql://" + encode(user) + secret + "@" + address() + "/" + encode(name) + query();
    }

    private String query() {
        StringBuilder query = new StringBuilder();
        new TreeMap<>(parameters)
                .forEach((key, value) -> query.append(query.isEmpty() ? '?' : '&')
                        .append(key)
                        .append('=')
                        .append(encode(value)));
        return query.toString();
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
    }
}

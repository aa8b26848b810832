package devenv.address;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * {@code postgres://me@localhost/app}, {@code jdbc:h2:mem:app}, {@code sqlite:///app.db} and their kin.
 *
 * @param scheme all that stands before the address, such as {@code jdbc:postgresql} or {@code postgresql+psycopg}
 * @param query the parameters, as they were written
 */
record Url(String scheme, Optional<Kind> kind, Address address, List<String> query) implements Notation {
    private static final Pattern SCHEME =
            Pattern.compile("(?i)((?:jdbc:|r2dbc:(?:pool:)?|vertx-reactive:)?([a-z][a-z0-9+._-]{0,40})):");

    /** They describe the old server, and would be wrong on another. */
    private static final Set<String> ABOUT_THE_SERVER = Set.of(
            "user",
            "password",
            "host",
            "port",
            "dbname",
            "channel_binding",
            "pgbouncer",
            "options",
            "socket",
            "socketpath",
            "unix_socket");

    static Optional<Notation> parse(String text) {
        Matcher head = SCHEME.matcher(text);
        if (!head.lookingAt()) {
            return Optional.empty();
        }
        String scheme = head.group(1);
        String rest = text.substring(head.end());
        Optional<Kind> kind = scheme.equals("file") && rest.matches("(?s)[^?]*\\.(db|sqlite3?)(\\?.*)?")
                ? Optional.of(Kind.SQLITE)
                : Kind.named(Words.of(head.group(2)));
        if (kind.filter(Kind::isServerless).isPresent()) {
            return Optional.of(ofFile(scheme, kind.get(), rest));
        }
        if (rest.startsWith("//")) {
            return Optional.of(ofServer(scheme, kind, rest.substring(2)));
        }
        // JDBC lets the server be left out, as in jdbc:postgresql:app.
        return kind.filter(any -> scheme.startsWith("jdbc:")).map(any -> ofServer(scheme, kind, "/" + rest));
    }

    /** The usual URL of a MySQL or PostgreSQL database, for a variable that has no value yet. */
    static Url usual(Kind kind, boolean jdbc) {
        Kind served = kind == Kind.MYSQL ? kind : Kind.POSTGRESQL;
        return new Url((jdbc ? "jdbc:" : "") + served.id(), Optional.of(served), Address.NONE, List.of());
    }

    @Override
    public String spell(Address other) {
        List<String> parameters = new ArrayList<>();
        new TreeMap<>(other.parameters()).forEach((name, value) -> parameters.add(name + "=" + encode(value)));
        query.stream().filter(parameter -> holdsOn(other, parameter)).forEach(parameters::add);
        String login = "";
        if (!other.user().isEmpty() && scheme.startsWith("jdbc:")) {
            parameters.add("user=" + encode(other.user()));
            if (!other.password().isEmpty()) {
                parameters.add("password=" + encode(other.password()));
            }
        } else if (!other.user().isEmpty()) {
            login = encode(other.user()) + (other.password().isEmpty() ? "" : ":" + encode(other.password())) + "@";
        }
        return scheme + "://" + login + other.server() + "/" + encode(other.name())
                + (parameters.isEmpty() ? "" : "?" + String.join("&", parameters));
    }

    private static boolean holdsOn(Address server, String parameter) {
        String name = parameter.split("=", 2)[0].toLowerCase(Locale.ROOT);
        if (parameter.equals("sslmode=disable")) {
            // Some drivers insist on TLS unless they are told this.
            return server.isLocal() && !server.parameters().containsKey(name);
        }
        return !name.isEmpty()
                && !name.startsWith("ssl")
                && !ABOUT_THE_SERVER.contains(name)
                && !parameter.equals("schema=public");
    }

    private static Url ofFile(String scheme, Kind kind, String rest) {
        String path = rest.split("[?;]", 2)[0];
        if (path.startsWith("tcp:")) {
            return new Url(scheme, Optional.of(Kind.OTHER_DATABASE), Address.ofFile(path), List.of());
        }
        boolean inMemory = path.contains(":memory:") || path.startsWith("mem:") || path.startsWith("memory:");
        // Three slashes lead to a relative path, and four to an absolute one.
        String file = path.replaceFirst(scheme.equals("file") ? "^//" : "^(file:|///?)", "");
        return new Url(scheme, Optional.of(inMemory ? Kind.MEMORY : kind), Address.ofFile(file), List.of());
    }

    private static Url ofServer(String scheme, Optional<Kind> kind, String rest) {
        // A password may hold a bare @ or ?, and so may a parameter. The parameters start after the path.
        int slash = rest.indexOf('/');
        int mark = rest.indexOf('?', Math.max(slash, 0));
        int at = mark < 0 ? rest.lastIndexOf('@') : rest.lastIndexOf('@', mark);
        String[] login = rest.substring(0, Math.max(at, 0)).split(":", 2);
        String[] placeAndQuery = rest.substring(at + 1).split("[?;]", 2);
        String[] place = placeAndQuery[0].split("/", 2);
        List<String> query = placeAndQuery.length < 2 ? List.of() : List.of(placeAndQuery[1].split("&"));
        Map<String, String> given = new HashMap<>();
        for (String parameter : query) {
            String[] halves = parameter.split("=", 2);
            given.put(halves[0], halves.length < 2 ? "" : decode(halves[1]));
        }
        Address server = Address.ofHost(place[0]);
        Address address = new Address(
                given.getOrDefault("host", server.host()),
                given.containsKey("port") ? Address.portIn(given.get("port")) : server.port(),
                given.getOrDefault("user", decode(login[0])),
                given.getOrDefault("password", login.length < 2 ? "" : decode(login[1])),
                given.getOrDefault("dbname", place.length < 2 ? "" : decode(place[1])),
                given.entrySet().stream()
                        .filter(entry -> entry.getKey().startsWith("ssl"))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
        return new Url(scheme, kind, address, query);
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
    }

    /** A plus, and a percent sign that starts no escape, stand for themselves. */
    private static String decode(String text) {
        return text.indexOf('%') < 0
                ? text
                : URLDecoder.decode(
                        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }
}

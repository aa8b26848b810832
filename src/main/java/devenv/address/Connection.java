package devenv.address;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** One way in which an app names a server or a database file: a URL, a string of keywords, or a family of keys. */
public final class Connection {
    private final Kind kind;
    private final Map<Part, Setting> parts;
    private final Optional<Notation> notation;
    private final Address address;

    Connection(Kind kind, Map<Part, Setting> parts) {
        this.kind = kind;
        this.parts = new EnumMap<>(parts);
        this.notation = Notation.parse(value(Part.WHOLE));
        this.address = notation.map(Notation::address).orElseGet(() -> Part.addressOf(this::value));
    }

    /** The address that a library uses when it is given none. */
    public static Connection byDefault(Kind kind, Setting dependency) {
        String server = "localhost" + (kind.usualPort() == 0 ? "" : ":" + kind.usualPort());
        return new Connection(kind, Map.of(Part.HOST, dependency.withValue(server)));
    }

    public Kind kind() {
        return kind;
    }

    public Address address() {
        return address;
    }

    public Collection<Setting> settings() {
        return parts.values();
    }

    /** The setting that best shows a reader where this connection comes from. */
    public Setting origin() {
        boolean toldByPort = !parts.containsKey(Part.NAME) && parts.containsKey(Part.PORT) && kind.isDatabase();
        return Stream.of(Part.WHOLE, toldByPort ? Part.PORT : Part.NAME, Part.HOST)
                .flatMap(part -> Stream.ofNullable(parts.get(part)))
                .findFirst()
                .orElseGet(() -> parts.values().iterator().next());
    }

    /** Whether it is one text, and not a family of keys. */
    public boolean isWhole() {
        return parts.containsKey(Part.WHOLE);
    }

    /** Whether it says where to connect. A login alone does not, nor a variable with no value, nor a port that Compose is to publish. */
    public boolean leadsSomewhere() {
        return kind == Kind.MEMORY
                || !address.name().isEmpty()
                || !address.host().isEmpty()
                || notation.isPresent()
                || (address.port() > 0
                        && !kind.isDatabase()
                        && !parts.containsKey(Part.HOST)
                        && origin().isInEnvFile()
                        && distinction().isEmpty());
    }

    /** Whether it only says which engine the app uses. */
    public boolean isDialectOnly() {
        return parts.keySet().equals(Set.of(Part.DIALECT));
    }

    /** Whether one of its own keys says which engine it is for. */
    public boolean statesEngine() {
        return isWhole() || parts.containsKey(Part.DIALECT);
    }

    public boolean isForTests() {
        return Words.meanTests(words())
                || Words.meanTests(
                        Words.of(origin().file().substring(origin().file().lastIndexOf('/') + 1)));
    }

    /** The words of its key, and of the variable that sets it. */
    public List<String> words() {
        return Words.of(origin().key() + " " + origin().variable());
    }

    /** The words of its variable that tell it from the app's main database; none for {@code DATABASE_URL}. */
    public List<String> distinction() {
        return KeyName.of(origin().variable()).distinction();
    }

    /** The port of its server, stated or not. */
    public int port() {
        return address.port() == 0 ? kind.usualPort() : address.port();
    }

    /** What stands before the address in a URL; empty for any other form. */
    public String scheme() {
        return notation.orElse(null) instanceof Url url ? url.scheme().toLowerCase(Locale.ROOT) : "";
    }

    /** Whether it is a family with no key for its port, so that the app may read none. */
    public boolean lacksPortKey() {
        return !isWhole() && !parts.containsKey(Part.PORT) && address.port() == 0;
    }

    /**
     * The variables that point it at another port, and change nothing else. Nothing, if no variable can.
     *
     * @param plain whether the server there is on loopback, with no login and no TLS
     */
    public Optional<Map<String, String>> onPort(int port, boolean plain) {
        return new PortChange(port, plain).of(parts, notation);
    }

    public Connection with(UnaryOperator<Setting> change) {
        Map<Part, Setting> changed = new EnumMap<>(parts);
        changed.replaceAll((part, setting) -> change.apply(setting));
        return new Connection(kind, changed);
    }

    public Connection as(Kind other) {
        return new Connection(other, parts);
    }

    /** As the app sees it when it is given these variables. */
    public Connection under(Map<String, String> variables) {
        return with(setting -> setting.under(variables));
    }

    /** The setting that no variable can change, and that would keep the app from reaching another server. */
    public Optional<Setting> obstacle() {
        return parts.entrySet().stream()
                .filter(entry ->
                        entry.getValue().variable().isEmpty() && !fitsAnyLocalServer(entry.getKey(), entry.getValue()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    /** Whether variables can lead it to another MySQL server. Unlike PostgreSQL's, its drivers fill no gaps from the environment. */
    public boolean takesWholeAddress() {
        boolean fixed = parts.entrySet().stream()
                .anyMatch(entry -> entry.getKey() != Part.DIALECT
                        && entry.getValue().variable().isEmpty()
                        && !(entry.getKey() == Part.USER
                                && entry.getValue().value().equals("root"))
                        && !(entry.getKey() == Part.HOST
                                && entry.getValue().value().equals("127.0.0.1")));
        return !fixed
                && (isWhole()
                        || origin().isVariable()
                        || parts.keySet().containsAll(List.of(Part.NAME, Part.PORT, Part.PASSWORD)));
    }

    /** The variables that point it at another address, each in the form that the user wrote. */
    public Map<String, String> movedTo(Address other) {
        Map<String, String> variables = new LinkedHashMap<>();
        parts.forEach((part, setting) -> {
            if (part == Part.WHOLE) {
                variables.put(
                        setting.variable(),
                        notation.orElseGet(() -> Url.usual(kind, wantsJdbc())).spell(other));
            } else if (part != Part.DIALECT) {
                boolean withPort =
                        part == Part.HOST && Address.ofHost(setting.value()).port() > 0;
                variables.put(setting.variable(), withPort ? other.server() : part.of(other));
            }
        });
        // A piece that is left out has a default, which means the old server.
        if (!isWhole() && (parts.containsKey(Part.NAME) || parts.containsKey(Part.HOST))) {
            for (Part part : List.of(Part.HOST, Part.PORT, Part.NAME, Part.USER, Part.PASSWORD)) {
                if (!parts.containsKey(part) || parts.get(part).variable().isEmpty()) {
                    variables.putIfAbsent(siblingFor(part), part.of(other));
                }
            }
        }
        variables.remove("");
        return variables;
    }

    private boolean wantsJdbc() {
        return !Collections.disjoint(words(), Set.of("jdbc", "spring"));
    }

    /** In an env file, the key that such a piece would have. Code that leaves one out gets it from libpq's variables. */
    private String siblingFor(Part part) {
        Setting known = requireNonNull(parts.getOrDefault(Part.NAME, parts.get(Part.HOST)));
        String piece = KeyName.of(known.key()).piece().toUpperCase(Locale.ROOT);
        int at = known.key().toUpperCase(Locale.ROOT).lastIndexOf(piece);
        String before = known.isVariable() ? known.key().substring(0, at) : "PG";
        String after = known.isVariable() ? known.key().substring(at + piece.length()) : "";
        String name = before.equals("PG") ? "DATABASE" : before.equals("POSTGRES_") ? "DB" : "NAME";
        return before + (part == Part.NAME ? name : part.name()) + after;
    }

    private static boolean fitsAnyLocalServer(Part part, Setting setting) {
        return part == Part.DIALECT
                || (!setting.computed()
                        && ((part != Part.WHOLE && setting.value().isEmpty())
                                || (part == Part.USER && setting.value().equals("postgres"))
                                || (part == Part.HOST
                                        && List.of("localhost", "127.0.0.1").contains(setting.value()))));
    }

    private String value(Part part) {
        Setting setting = parts.get(part);
        return setting == null || (setting.computed() && setting.value().contains("${"))
                ? ""
                : setting.value().strip();
    }
}

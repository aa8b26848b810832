package devenv.address;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds the connections among an app's settings. */
public final class Connections {
    private final List<Connection> wholes = new ArrayList<>();
    private final Map<List<String>, Map<Part, Setting>> families = new LinkedHashMap<>();

    /** Settings that serve several engines have both a file and a name. */
    private final Map<List<String>, Setting> files = new HashMap<>();

    private Connections() {}

    /** Those in one text come first, and each sort keeps the order of the settings. */
    public static List<Connection> in(Collection<Setting> settings) {
        Connections found = new Connections();
        settings.forEach(found::add);
        return found.all();
    }

    public static List<Connection> in(Map<String, String> variables) {
        return in(variables.entrySet().stream()
                .map(entry -> Setting.ofVariable(entry.getKey(), entry.getValue(), "", 0))
                .toList());
    }

    private void add(Setting setting) {
        KeyName name = KeyName.of(setting.key());
        Optional<Notation> notation = Notation.parse(setting.value());
        Optional<Connection> bare = ofBareServer(setting, name);
        if (bare.isPresent()) {
            wholes.add(bare.get());
        } else if (notation.isPresent()) {
            kindOf(notation.get(), setting)
                    .filter(kind -> setting.computed() ? kind.isServerless() : !isOnlyAScheme(setting, name))
                    .ifPresent(kind -> wholes.add(new Connection(kind, Map.of(Part.WHOLE, setting))));
        } else if (Part.DIALECT.isCalled(name.piece()) && dialectIn(setting).isPresent()) {
            family(name).put(Part.DIALECT, setting);
        } else if (awaitsUrl(setting, name)) {
            Kind kind = Kind.named(Words.of(setting.variable()))
                    .filter(Kind::isDatabase)
                    .orElse(Kind.DATABASE);
            wholes.add(new Connection(kind, Map.of(Part.WHOLE, setting)));
        } else if (Part.namesFile(name.piece())
                && (!setting.isVariable() || !name.family().isEmpty())) {
            files.put(name.family(), setting);
            family(name).putIfAbsent(Part.NAME, setting);
        } else if (!setting.isVariable() || !name.family().isEmpty()) {
            // A variable with no prefix, such as PORT or USER, is about the app itself.
            Part.ofAddress(name.piece())
                    .filter(part -> part != Part.SOCKET || setting.value().startsWith("/"))
                    .ifPresent(part -> family(name).put(part, setting));
        }
    }

    /** By itself {@code redis://} means the usual local server, unless its key says that an address is still to follow. */
    private static boolean isOnlyAScheme(Setting setting, KeyName name) {
        return List.of("prefix", "scheme", "protocol").contains(name.piece())
                && setting.value().matches("[\\w+]{1,40}:/{2,3}");
    }

    /** A server that is named with no scheme, as in {@code REDIS_URL=localhost:6380}, or by its socket's path. */
    private static Optional<Connection> ofBareServer(Setting setting, KeyName name) {
        if (setting.computed() || !(Part.WHOLE.isCalled(name.piece()) || Part.SOCKET.isCalled(name.piece()))) {
            return Optional.empty();
        }
        String value = setting.value().strip();
        boolean socket = value.startsWith("unix:/")
                || (value.startsWith("/") && (value.endsWith(".sock") || Part.SOCKET.isCalled(name.piece())));
        return Kind.named(name.family())
                .filter(kind -> !kind.isDatabase() && (socket || value.matches("[\\w.-]{1,253}:\\d{2,5}")))
                .map(kind -> new Connection(
                        kind, Map.of(Part.HOST, setting.withValue(value.replaceFirst("^unix:(//)?", "")))));
    }

    private Map<Part, Setting> family(KeyName name) {
        return families.computeIfAbsent(name.family(), first -> new EnumMap<>(Part.class));
    }

    private List<Connection> all() {
        List<Connection> all = new ArrayList<>();
        Map<List<String>, Connection> urls = new HashMap<>();
        for (Connection whole : wholes) {
            List<String> path = Words.of(whole.origin().key());
            Connection known =
                    whole.kind() == Kind.DATABASE ? whole.as(dialectAbove(path).orElse(Kind.DATABASE)) : whole;
            all.add(known);
            if (!whole.origin().isVariable()) {
                urls.put(path, known);
                urls.put(KeyName.of(whole.origin().key()).family(), known);
            }
        }
        Set<Connection> unused = new HashSet<>();
        dropRepeatedNames();
        families.forEach((words, parts) -> ofFamily(words, parts).ifPresent(family -> {
            // In a settings file, a URL beside the pieces wins over them once it has a value.
            Connection url = family.isDialectOnly() ? null : urls.get(words);
            if (url == null) {
                all.add(family);
            } else if (!url.leadsSomewhere()
                    && family.leadsSomewhere()
                    && (family.obstacle().isEmpty() || family.kind().isServerless())) {
                unused.add(url);
                all.add(family);
            }
        }));
        all.removeAll(unused);
        return all;
    }

    /** A file may give one library the whole address, and then tell another only the database's name. */
    private void dropRepeatedNames() {
        Set<List<String>> addressed = new HashSet<>();
        families.values().stream()
                .filter(parts -> parts.containsKey(Part.HOST))
                .forEach(parts -> nameVariableOf(parts).ifPresent(addressed::add));
        families.values()
                .removeIf(parts -> Set.of(Part.NAME, Part.DIALECT).containsAll(parts.keySet())
                        && nameVariableOf(parts).filter(addressed::contains).isPresent());
    }

    private static Optional<List<String>> nameVariableOf(Map<Part, Setting> parts) {
        return Optional.ofNullable(parts.get(Part.NAME))
                .filter(name -> !name.variable().isEmpty())
                .map(name -> List.of(name.file(), name.variable()));
    }

    private Optional<Connection> ofFamily(List<String> words, Map<Part, Setting> parts) {
        Setting name = parts.get(Part.NAME);
        if (name == null) {
            // Beside no name, a piece that code works out is more likely a type or a check than part of an address.
            parts.entrySet()
                    .removeIf(part -> part.getKey() != Part.DIALECT
                            && part.getValue().computed()
                            && part.getValue().variable().isEmpty());
        }
        if (parts.isEmpty()) {
            return Optional.empty();
        }
        Setting dialect = parts.get(Part.DIALECT);
        Connection unknown = new Connection(Kind.DATABASE, parts);
        KeyName key = KeyName.of(unknown.origin().key());
        boolean namesDatabase = name != null
                && !name.value().matches("(?i)\\d+|true|false|yes|no")
                && parts.size() > 1
                && List.of("database", "dbname", "db")
                        .contains(KeyName.of(name.key()).piece());
        boolean aboutDatabase = key.isAboutDatabase() || namesDatabase;
        Optional<Kind> kind = Optional.ofNullable(dialect)
                .filter(setting -> aboutDatabase || !setting.isVariable())
                .flatMap(Connections::dialectIn)
                .or(() -> Kind.named(words))
                .or(() -> dialectAbove(words).filter(above -> above.isServerless() && files.containsKey(words)))
                .or(() -> Kind.onPort(unknown.address().port()))
                .or(() -> dialectAbove(words).filter(any -> aboutDatabase || words.contains("connection")))
                .or(() -> Optional.of(Kind.DATABASE).filter(any -> aboutDatabase));
        if (kind.isEmpty()
                || (parts.size() == 1
                        && dialect == null
                        && kind.get().isDatabase()
                        && !countsAlone(unknown.origin(), key))) {
            return Optional.empty();
        }
        Setting file = files.get(words);
        if (kind.get() == Kind.SQLITE && file != null && !file.equals(name)) {
            boolean inMemory = file.value().equals(":memory:");
            return Optional.of(new Connection(inMemory ? Kind.MEMORY : Kind.SQLITE, Map.of(Part.NAME, file)));
        }
        boolean namedByCode = name != null
                && name.computed()
                && name.variable().isEmpty()
                && !kind.get().isServerless();
        if (namedByCode || (words.isEmpty() && name == null && dialect != null)) {
            // Code supplies the address from somewhere else, so only the engine is known.
            return Optional.ofNullable(dialect)
                    .map(setting -> new Connection(kind.get(), Map.of(Part.DIALECT, setting)));
        }
        boolean inMemory = kind.get().isServerless() && unknown.address().name().equals(":memory:");
        boolean inFile = kind.get() == Kind.DATABASE && unknown.address().name().matches("(?s).*\\.(db|sqlite3?)");
        return Optional.of(unknown.as(inMemory ? Kind.MEMORY : inFile ? Kind.SQLITE : kind.get()));
    }

    /** {@code DB_NAME} is about the app's database by itself; {@code FORWARD_DB_PORT} and {@code datasource.pool-name} are not. */
    private static boolean countsAlone(Setting setting, KeyName key) {
        return setting.isVariable()
                ? key.distinction().isEmpty()
                : Part.NAME.isCalled(key.piece())
                        && (!key.piece().equals("name") || key.distinction().isEmpty());
    }

    /** The engine that the nearest enclosing section states. */
    private Optional<Kind> dialectAbove(List<String> path) {
        for (int length = path.size(); length >= 0; length--) {
            Setting dialect =
                    families.getOrDefault(path.subList(0, length), Map.of()).get(Part.DIALECT);
            if (dialect != null && !dialect.isVariable()) {
                return dialectIn(dialect);
            }
        }
        return Optional.empty();
    }

    private static Optional<Kind> dialectIn(Setting setting) {
        return Kind.named(Words.of(setting.value())).filter(kind -> kind.isDatabase() && kind != Kind.DATABASE);
    }

    /** A web address is a connection only where its key or port shows a service that keeps state. */
    private static Optional<Kind> kindOf(Notation notation, Setting setting) {
        if (notation.kind().isPresent()
                || !(notation instanceof Url url && url.scheme().matches("https?|tcp"))) {
            return notation.kind();
        }
        return Kind.named(Words.of(setting.key()))
                .or(() -> Kind.onPort(notation.address().port()))
                .filter(kind -> !kind.isDatabase()
                        && (kind != Kind.STORAGE || notation.address().isLocal()));
    }

    /** Whether it is a database's URL by its name, and has no value yet. */
    private static boolean awaitsUrl(Setting setting, KeyName name) {
        if (setting.variable().isEmpty() || !(Words.isPlaceholder(setting.value()) || setting.computed())) {
            return false;
        }
        KeyName variable = KeyName.of(setting.variable());
        boolean byKey = Part.WHOLE.isCalled(name.piece())
                && (name.isAboutDatabase()
                        || name.piece().equals("connection")
                        || name.family().contains("connection"));
        boolean byVariable = Part.WHOLE.isCalled(variable.piece()) && variable.isAboutDatabase();
        boolean saysDialect =
                variable.piece().equals("connection") && variable.family().equals(List.of("db"));
        return !saysDialect
                && (byVariable || (byKey && !setting.isVariable()))
                && Kind.named(variable.family())
                        .filter(kind -> !kind.isDatabase())
                        .isEmpty();
    }
}

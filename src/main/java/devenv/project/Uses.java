package devenv.project;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Words;
import devenv.config.Config;
import devenv.config.Key;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Decides what becomes of each of an app's connections in a worktree. */
final class Uses {
    /** A database of such a name is never the one that the app is developed on. */
    private static final Set<String> SIDE_ROLES =
            Set.of("reports", "reporting", "analytics", "warehouse", "legacy", "archive", "audit", "shadow");

    private final Config config;
    private final Optional<Kind> engine;
    private final Kind served;
    private final Predicate<Connection> mayUse;
    private final List<Connection> connections;
    private final Optional<Connection> primary;

    /**
     * @param settings the connections in the app's settings, all of which it uses
     * @param env those in its env files, some of which may be left over
     */
    Uses(
            Config config,
            Optional<Kind> engine,
            Predicate<Connection> mayUse,
            List<Connection> settings,
            List<Connection> env) {
        this.config = config;
        this.engine = engine;
        this.served = config.is(Key.DATABASE_ENGINE, "mysql") ? Kind.MYSQL : Kind.POSTGRESQL;
        this.mayUse = mayUse;
        this.connections = Stream.concat(env.stream().filter(this::isInUse), settings.stream())
                .filter(connection -> !connection.isDialectOnly())
                .map(connection ->
                        connection.kind() == Kind.DATABASE ? connection.as(engine.orElse(Kind.POSTGRESQL)) : connection)
                .toList();
        this.primary = connections.stream()
                .filter(connection -> connection.kind() == served
                        && !connection.isForTests()
                        && extraOf(connection).isEmpty())
                .filter(connection -> Collections.disjoint(connection.words(), SIDE_ROLES))
                .filter(connection ->
                        connection.leadsSomewhere() || !connection.origin().isVariable())
                .min(Comparator.comparingInt(this::rank));
    }

    List<Use> all() {
        return connections.stream()
                .flatMap(connection -> useOf(connection).stream())
                .toList();
    }

    /** Whether the user has chosen to share the database that the app is developed on. */
    boolean sharesPrimary() {
        return primary.filter(this::isAccepted).isPresent();
    }

    /** Whether the app can be given a MySQL server: variables can lead it there, and the user names no database for each worktree. */
    boolean canMoveToMysql() {
        boolean guarded = config.flag(Key.SETTINGS_GUARDED, false);
        return all().stream()
                .filter(use -> use.fate() == Use.Fate.DEVELOPMENT)
                .map(Use::connection)
                .allMatch(connection -> (guarded || connection.takesWholeAddress()) && !namedBySuffix(connection));
    }

    private boolean namedBySuffix(Connection connection) {
        return (connection.address().name().contains(App.ANY_SUFFIX)
                        && !connection.origin().isVariable())
                || connection.settings().stream()
                        .map(setting -> config.table(Key.ENV).getOrDefault(setting.variable(), ""))
                        .anyMatch(template -> template.contains("{{") && !template.contains("db."));
    }

    /** The app's settings know best, then a key with an ordinary name. */
    private int rank(Connection connection) {
        boolean inSettings = !connection.origin().isInEnvFile();
        boolean called = !Collections.disjoint(connection.words(), Set.of("primary", "default"));
        return inSettings ? (called ? 0 : 1) : connection.distinction().isEmpty() ? 2 : 3;
    }

    private Optional<Use> useOf(Connection connection) {
        if (isAccepted(connection) && connection.leadsSomewhere()) {
            return Optional.of(new Use(connection, Use.Fate.ACCEPTED, ""));
        }
        Optional<String> extra = extraOf(connection);
        if (config.getsDatabases() && connection.kind() == served && (extra.isPresent() || isOwn(connection))) {
            return Optional.of(new Use(
                    connection, connection.isForTests() ? Use.Fate.TEST : Use.Fate.DEVELOPMENT, extra.orElse("")));
        }
        return Optional.of(new Use(connection, connection.kind().isServerless() ? Use.Fate.LOCAL : Use.Fate.SHARED, ""))
                .filter(any -> connection.leadsSomewhere());
    }

    private boolean isOwn(Connection connection) {
        boolean ordinaryName = !connection.origin().variable().isEmpty()
                && connection.distinction().isEmpty();
        if (ordinaryName || primary.filter(main -> main == connection).isPresent()) {
            return true;
        }
        boolean guardedReplica =
                config.flag(Key.SETTINGS_GUARDED, false) && connection.words().contains("replica");
        // A pooler or a replica has the same database under another address.
        return guardedReplica
                || (connection.leadsSomewhere()
                        && (connection.isForTests()
                                ? Collections.disjoint(connection.words(), SIDE_ROLES)
                                : primary.filter(main -> main.address()
                                                .name()
                                                .equals(connection.address().name()))
                                        .isPresent()));
    }

    private Optional<String> extraOf(Connection connection) {
        return config.list(Key.DATABASE_EXTRA).stream()
                .filter(name -> connection.words().containsAll(Words.of(name)))
                .max(Comparator.comparingInt(String::length));
    }

    private boolean isInUse(Connection connection) {
        Kind kind = connection.kind();
        if (Words.meanDeployment(connection.words())) {
            return false;
        }
        if (!connection.isWhole() && kind.isDatabase()) {
            return engine.filter(Kind::isServerless).isEmpty()
                    || kind.isServerless()
                    || !connection.distinction().isEmpty();
        }
        return kind.isDatabase() || mayUse.test(connection);
    }

    private boolean isAccepted(Connection connection) {
        List<String> shared = config.list(Key.ISOLATION_SHARE);
        return shared.contains(connection.kind().id())
                || connection.settings().stream()
                        .anyMatch(setting -> shared.contains(setting.key()) || shared.contains(setting.variable()));
    }
}

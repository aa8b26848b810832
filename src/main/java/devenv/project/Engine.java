package devenv.project;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.config.Config;
import devenv.config.Key;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells which database an app uses in development, from the strongest evidence that there is. */
final class Engine {
    private Engine() {}

    /**
     * The engine that an app uses in development.
     *
     * @param settings the connections in its settings files, or else in its source
     * @param env those in its env files
     * @param driver what its dependencies suggest
     * @return {@link Kind#DATABASE} if it has one of an unknown engine, and nothing if it shows no sign of one
     */
    static Optional<Kind> of(Config config, List<Connection> settings, List<Connection> env, Optional<Kind> driver) {
        // Rails lets this variable replace whatever its settings say.
        Stream<Connection> overriding = env.stream()
                .filter(connection -> config.flag(Key.SETTINGS_GUARDED, false)
                        && connection.origin().key().equals("DATABASE_URL"));
        List<Connection> main = env.stream()
                .filter(connection -> connection.distinction().isEmpty())
                .toList();
        Optional<Kind> found = Stream.of(
                        overriding,
                        settings.stream().filter(Connection::leadsSomewhere),
                        settings.stream()
                                .filter(connection -> !connection.origin().isVariable()),
                        main.stream()
                                .filter(connection -> connection.kind() == Kind.POSTGRESQL && isStated(connection)),
                        main.stream().filter(Engine::isStated),
                        settings.stream().filter(Connection::isDialectOnly))
                .flatMap(Engine::kindsOf)
                .findFirst()
                .or(() -> driver)
                .or(() -> kindsOf(env.stream().filter(Engine::isStated))
                        .min(Comparator.comparing(kind -> kind != Kind.POSTGRESQL)));
        if (found.isEmpty() && config.flag(Key.SETTINGS_REQUIRED, false)) {
            return Optional.of(Kind.DATABASE);
        }
        boolean unnamed = Stream.concat(settings.stream(), env.stream().filter(Connection::leadsSomewhere))
                .anyMatch(connection -> connection.kind() == Kind.DATABASE || connection.kind() == Kind.POSTGRESQL);
        return found.or(() -> Optional.of(Kind.POSTGRESQL).filter(usual -> unnamed));
    }

    /** The kind that {@code database.engine} means. For {@code other}, what was detected says more. */
    static Optional<Kind> stated(String engine, Optional<Kind> detected) {
        return engine.equals("other")
                ? detected.filter(kind -> kind != Kind.POSTGRESQL).or(() -> Optional.of(Kind.OTHER_DATABASE))
                : Kind.named(List.of(engine));
    }

    private static boolean isStated(Connection connection) {
        return connection.leadsSomewhere() || connection.isDialectOnly();
    }

    private static Stream<Kind> kindsOf(Stream<Connection> connections) {
        return connections
                .filter(connection -> !connection.isForTests())
                .map(Connection::kind)
                .filter(kind -> kind.isDatabase() && kind != Kind.DATABASE);
    }
}

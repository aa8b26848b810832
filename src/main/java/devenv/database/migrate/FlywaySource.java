package devenv.database.migrate;

import devenv.database.dump.SqlReader;
import devenv.database.dump.SqlStatement;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.Statement;
import java.util.Collection;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Connections for Flyway, on which migrations that were written for a server of their own work on one that worktrees share. */
final class FlywaySource {
    private static final Pattern CREATE_ROLE =
            Pattern.compile("(?is)(?:\\s++|--[^\\n]*+|/\\*.*?\\*/)*+CREATE\\s+(?:ROLE|GROUP|USER(?!\\s+MAPPING))\\s.*");

    private FlywaySource() {}

    static DataSource of(Endpoint server, String database) {
        Set<String> named = new HashSet<>();
        UnaryOperator<String> change = sql -> switch (server.engine()) {
            case POSTGRESQL -> acceptingItsRole(sql);
            case MYSQL -> keptToItsDatabase(sql, named);
            case SQLITE -> sql;
        };
        return proxy(DataSource.class, (self, method, arguments) -> switch (method.getName()) {
            case "getConnection" -> rewriting(Session.connect(server, database), change);
            case "hashCode", "getLoginTimeout" -> 0;
            case "equals", "isWrapperFor" -> false;
            default -> null;
        });
    }

    private static Connection rewriting(Connection connection, UnaryOperator<String> change) {
        return proxy(Connection.class, (self, method, arguments) -> {
            Object result = call(connection, method, arguments);
            return method.getName().equals("createStatement") && result instanceof Statement statement
                    ? rewriting(statement, change)
                    : result;
        });
    }

    private static Statement rewriting(Statement statement, UnaryOperator<String> change) {
        return proxy(Statement.class, (self, method, arguments) -> {
            if (method.getName().equals("execute") && arguments[0] instanceof String sql) {
                arguments[0] = change.apply(sql);
            }
            return call(statement, method, arguments);
        });
    }

    /** Roles are server-wide, so every rebuild meets them. */
    private static String acceptingItsRole(String sql) {
        return CREATE_ROLE.matcher(sql).matches()
                ? "DO $devenv$ BEGIN " + sql
                        + "\n; EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $devenv$"
                : sql;
    }

    /** The database that a script creates or selects by name is, here, the worktree's. */
    private static String keptToItsDatabase(String sql, Set<String> named) {
        Optional<SqlStatement> first = SqlReader.of(sql, SqlEngine.MYSQL).next();
        first.filter(statement -> statement.is("USE"))
                .ifPresent(use -> named.add(
                        use.text().substring("USE".length()).replace("`", "").strip()));
        if (named.size() > 1) {
            throw severalDatabases(named);
        }
        if (first.filter(statement -> statement.is("CREATE USER") && !statement.has("IF NOT EXISTS"))
                .isPresent()) {
            return first.get().text().replaceFirst("(?i)USER", "USER IF NOT EXISTS");
        }
        return first.filter(statement -> statement.is("USE", "CREATE DATABASE", "CREATE SCHEMA"))
                        .isPresent()
                ? "DO 0"
                : sql;
    }

    static Failure severalDatabases(Collection<String> names) {
        return new Failure(
                ErrorCode.MIGRATION_FAILED,
                "the migrations fill several MySQL databases by name, which worktrees would share: "
                        + String.join(", ", new TreeSet<>(names)),
                "go on using main's with [isolation] share = [\"mysql\"], or migrate each of [database] extra with `migrate.command`");
    }

    private static @Nullable Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(FlywaySource.class.getClassLoader(), new Class<?>[] {type}, handler));
    }
}

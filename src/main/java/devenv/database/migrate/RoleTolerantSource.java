package devenv.database.migrate;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.Statement;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Connections on which {@code CREATE ROLE} accepts a role that exists: roles are server-wide, so every rebuild meets them. */
final class RoleTolerantSource {
    private static final Pattern CREATE_ROLE =
            Pattern.compile("(?is)(?:\\s++|--[^\\n]*+|/\\*.*?\\*/)*+CREATE\\s+(?:ROLE|GROUP|USER(?!\\s+MAPPING))\\s.*");

    private RoleTolerantSource() {}

    static DataSource of(Endpoint server, String database) {
        return proxy(DataSource.class, (self, method, arguments) -> switch (method.getName()) {
            case "getConnection" -> tolerant(Session.connect(server, database));
            case "hashCode", "getLoginTimeout" -> 0;
            case "equals", "isWrapperFor" -> false;
            default -> null;
        });
    }

    private static Connection tolerant(Connection connection) {
        return proxy(Connection.class, (self, method, arguments) -> {
            Object result = call(connection, method, arguments);
            return method.getName().equals("createStatement") && result instanceof Statement statement
                    ? tolerant(statement)
                    : result;
        });
    }

    private static Statement tolerant(Statement statement) {
        return proxy(Statement.class, (self, method, arguments) -> {
            if (method.getName().equals("execute")
                    && arguments[0] instanceof String sql
                    && CREATE_ROLE.matcher(sql).matches()) {
                arguments[0] = "DO $devenv$ BEGIN " + sql
                        + "\n; EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $devenv$";
            }
            return call(statement, method, arguments);
        });
    }

    private static @Nullable Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(
                Proxy.newProxyInstance(RoleTolerantSource.class.getClassLoader(), new Class<?>[] {type}, handler));
    }
}

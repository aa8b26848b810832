package devenv.database.sql;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import org.mariadb.jdbc.Driver;

/** Connects to MySQL and MariaDB, both through MariaDB's driver. */
final class MysqlDriver {
    private MysqlDriver() {}

    static Connection connect(Endpoint endpoint, String database) throws SQLException {
        String mode = endpoint.parameters().values().stream()
                .findFirst()
                .orElse(isLoopback(endpoint) ? "disabled" : "preferred");
        try {
            return connect(endpoint, database, sslMode(mode));
        } catch (SQLException failure) {
            // As MySQL's own client does by default: TLS, if the server has it.
            if (mode.matches("(?i)prefer(red)?")
                    && String.valueOf(failure.getMessage()).contains("ssl not enabled")) {
                return connect(endpoint, database, "disable");
            }
            throw failure;
        }
    }

    private static Connection connect(Endpoint endpoint, String database, String sslMode) throws SQLException {
        System.setProperty("mariadb.logging.disable", "true");
        Properties properties = new Properties();
        properties.setProperty("user", endpoint.user());
        properties.setProperty("password", endpoint.password());
        properties.setProperty("connectTimeout", String.valueOf(Session.GREETING_SECONDS * 1000));
        properties.setProperty("allowMultiQueries", "true");
        properties.setProperty("tinyInt1isBit", "false");
        // SQL must not be able to ask for a file of this machine.
        properties.setProperty("allowLocalInfile", "false");
        // Without TLS, a key from the server can be believed only if nobody stands in between.
        properties.setProperty("allowPublicKeyRetrieval", String.valueOf(isLoopback(endpoint)));
        properties.setProperty("sslMode", sslMode);
        Connection connection =
                requireNonNull(new Driver().connect("jdbc:mariadb://" + endpoint.address() + "/", properties));
        try {
            if (!database.isEmpty()) {
                connection.setCatalog(database);
            }
            return connection;
        } catch (SQLException missing) {
            connection.close();
            throw missing;
        }
    }

    private static boolean isLoopback(Endpoint endpoint) {
        return List.of("127.0.0.1", "::1").contains(endpoint.host());
    }

    private static String sslMode(String written) {
        return switch (written.toLowerCase(Locale.ROOT).replace('_', '-')) {
            case "disable", "disabled" -> "disable";
            case "prefer", "preferred", "require", "required", "trust" -> "trust";
            case "verify-ca" -> "verify-ca";
            default -> "verify-full";
        };
    }
}

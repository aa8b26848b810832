package devenv.database.sql;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import java.util.function.Supplier;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;
import org.postgresql.copy.CopyOut;

/** What needs PostgreSQL's own driver. */
final class PostgresDriver {
    private PostgresDriver() {}

    /** @param splitByServer whether the server splits statements, as it does for psql; the driver would stumble on BEGIN ATOMIC */
    static Connection connect(Endpoint endpoint, String database, boolean splitByServer) throws SQLException {
        Properties properties = new Properties();
        properties.setProperty("user", endpoint.user());
        properties.setProperty("password", endpoint.password());
        properties.setProperty(
                "ApplicationName", "devenv process " + ProcessHandle.current().pid());
        properties.setProperty("assumeMinServerVersion", "12");
        properties.setProperty("connectTimeout", String.valueOf(Session.GREETING_SECONDS));
        properties.setProperty("socketTimeout", String.valueOf(Session.GREETING_SECONDS));
        properties.setProperty("gssEncMode", "disable");
        properties.setProperty("preferQueryMode", splitByServer ? "extendedForPrepared" : "extended");
        properties.setProperty("tcpKeepAlive", "true");
        Connection connection = requireNonNull(new Driver().connect(endpoint.jdbcUrl(database), properties));
        // The time limit was for the greeting; a migration may take as long as it likes.
        connection.setNetworkTimeout(Runnable::run, 0);
        return connection;
    }

    static long copyRows(String tableAndColumns, Connection from, Connection to) throws SQLException {
        CopyOut out = copying(from).copyOut("COPY " + tableAndColumns + " TO STDOUT");
        CopyIn in = copying(to).copyIn("COPY " + tableAndColumns + " FROM STDIN");
        for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
            in.writeToCopy(row, 0, row.length);
        }
        return in.endCopy();
    }

    static long copyIn(Connection connection, String statement, Supplier<byte[]> rows) throws SQLException {
        CopyIn in = copying(connection).copyIn(statement);
        for (byte[] some = rows.get(); some.length > 0; some = rows.get()) {
            in.writeToCopy(some, 0, some.length);
        }
        return in.endCopy();
    }

    private static CopyManager copying(Connection connection) throws SQLException {
        return connection.unwrap(PGConnection.class).getCopyAPI();
    }
}

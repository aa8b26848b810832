package devenv.database.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOut;

/** One connection, whose errors are messages for the user. */
public final class Session implements AutoCloseable {
    /** A statement's rows, in which SQL's null is the empty text. */
    public record Table(List<String> columns, List<List<String>> rows) {}

    private interface Work<T> {
        T run() throws SQLException;
    }

    private static final String TIMEOUT_SECONDS = "5";

    private final Endpoint endpoint;
    private final Connection connection;

    private Session(Endpoint endpoint, Connection connection) {
        this.endpoint = endpoint;
        this.connection = connection;
    }

    public static Session open(Endpoint endpoint, String database) {
        // The server then splits statements, as it does for psql; the driver would stumble on BEGIN ATOMIC.
        return new Session(endpoint, connect(endpoint, database, "extendedForPrepared"));
    }

    public static Connection connect(Endpoint endpoint, String database) {
        return connect(endpoint, database, "extended");
    }

    private static Connection connect(Endpoint endpoint, String database, String queryMode) {
        Properties properties = new Properties();
        properties.putAll(Map.of(
                "user",
                endpoint.user(),
                "password",
                endpoint.password(),
                "ApplicationName",
                "devenv process " + ProcessHandle.current().pid(),
                "assumeMinServerVersion",
                "12",
                "connectTimeout",
                TIMEOUT_SECONDS,
                "socketTimeout",
                TIMEOUT_SECONDS,
                "gssEncMode",
                "disable",
                "preferQueryMode",
                queryMode,
                "tcpKeepAlive",
                "true"));
        try {
            Connection connection = requireNonNull(new Driver().connect(endpoint.jdbcUrl(database), properties));
            // The time limit was for the greeting; a migration may take as long as it likes.
            connection.setNetworkTimeout(Runnable::run, 0);
            return connection;
        } catch (SQLException cause) {
            boolean refused = String.valueOf(cause.getSQLState()).matches("28...|08004");
            throw new Failure(
                    ErrorCode.SERVER_UNAVAILABLE,
                    "cannot connect to PostgreSQL at " + endpoint + ": "
                            + firstLine(cause).replaceFirst(" Check that the hostname.*", ""),
                    refused
                            ? "check the user and password"
                            : "check that it is running and reachable; `devenv doctor` looks further",
                    cause);
        }
    }

    /** The SQLSTATE behind a failure, or the empty text. */
    public static String stateOf(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException sql && sql.getSQLState() != null) {
                return sql.getSQLState();
            }
        }
        return "";
    }

    /** Whether a SQLSTATE means that the connection broke, or the server ended it. */
    public static boolean isDisconnection(String state) {
        return state.startsWith("08") || state.startsWith("57P");
    }

    public static String literal(String text) {
        return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
    }

    public static String identifier(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    public Endpoint endpoint() {
        return endpoint;
    }

    public String serverVersion() {
        return attempt(() -> connection.getMetaData().getDatabaseProductVersion())
                .split(" ")[0];
    }

    /** Runs one or more statements, and returns the rows of those that have any. */
    public List<Table> execute(String sql) {
        return attempt(() -> {
            try (Statement statement = connection.createStatement()) {
                statement.setEscapeProcessing(false);
                List<Table> tables = new ArrayList<>();
                for (boolean rows = statement.execute(sql);
                        rows || statement.getUpdateCount() >= 0;
                        rows = statement.getMoreResults()) {
                    if (rows) {
                        tables.add(read(statement.getResultSet()));
                    }
                }
                return tables;
            }
        });
    }

    public List<List<String>> rows(String query) {
        return execute(query).get(0).rows();
    }

    public List<String> column(String query) {
        return rows(query).stream().map(row -> row.get(0)).toList();
    }

    public boolean holds(String condition) {
        return column("SELECT " + condition).equals(List.of("t"));
    }

    public void transaction(List<String> statements) {
        try {
            execute("BEGIN; " + String.join("; ", statements) + "; COMMIT");
        } catch (Failure failure) {
            if (failure.code() == ErrorCode.DATABASE_FAILED) {
                execute("ROLLBACK");
            }
            throw failure;
        }
    }

    /** Streams a table's rows into the table of that name in another session. */
    public void copyRows(String tableAndColumns, Session target) {
        attempt(() -> {
            CopyOut out = connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut("COPY " + tableAndColumns + " TO STDOUT");
            CopyIn in = target.connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("COPY " + tableAndColumns + " FROM STDIN");
            for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
                in.writeToCopy(row, 0, row.length);
            }
            return in.endCopy();
        });
    }

    /** Runs a COPY FROM STDIN. */
    public void copyIn(String statement, String rows) {
        attempt(() -> {
            CopyIn in = connection.unwrap(PGConnection.class).getCopyAPI().copyIn(statement);
            byte[] bytes = rows.getBytes(UTF_8);
            in.writeToCopy(bytes, 0, bytes.length);
            return in.endCopy();
        });
    }

    /** Sends statements and hangs up. The server runs them to the end, holding this session's locks until then. */
    public void leaveRunning(String sql) {
        // Prepared, they go as a pipeline; as one text they would share a transaction, which CREATE DATABASE refuses.
        try (PreparedStatement statements = connection.prepareStatement(sql)) {
            connection.setNetworkTimeout(Runnable::run, 1);
            statements.execute();
        } catch (SQLException expectedTimeout) {
            // Nobody waits for the answer.
        }
        close();
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException alreadyBroken) {
            // The server ends the session either way.
        }
    }

    private static Table read(ResultSet results) throws SQLException {
        List<String> columns = new ArrayList<>();
        for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
            columns.add(results.getMetaData().getColumnLabel(i));
        }
        List<List<String>> rows = new ArrayList<>();
        while (results.next()) {
            List<String> row = new ArrayList<>();
            for (int i = 1; i <= columns.size(); i++) {
                row.add(requireNonNullElse(results.getString(i), ""));
            }
            rows.add(row);
        }
        return new Table(columns, rows);
    }

    private <T> T attempt(Work<T> work) {
        try {
            return work.run();
        } catch (SQLException cause) {
            String state = stateOf(cause);
            if (isDisconnection(state)) {
                throw new Failure(
                        ErrorCode.SERVER_UNAVAILABLE,
                        "lost the connection to PostgreSQL at " + endpoint,
                        "run the command again",
                        cause);
            }
            String hint = switch (state) {
                case "42501" -> "the role " + endpoint.user() + " needs CREATEDB, and to own what it changes";
                case "53100" -> "free some disk space, as with `devenv gc`, then try again";
                default -> "deal with what PostgreSQL reports, then try again";
            };
            throw new Failure(ErrorCode.DATABASE_FAILED, "PostgreSQL: " + firstLine(cause), hint, cause);
        }
    }

    private static String firstLine(SQLException cause) {
        return String.valueOf(cause.getMessage()).lines().findFirst().orElse("").replaceFirst("^(ERROR|FATAL): ", "");
    }
}

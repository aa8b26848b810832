import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.DriverManager;
import java.sql.SQLException;

/** Serves the greetings in whichever database DATABASE_URL names, on whichever port PORT does. */
public final class App {
    private App() {}

    public static void main(String[] arguments) throws IOException {
        var server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(System.getenv("PORT"))), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                byte[] page = greetings().getBytes(StandardCharsets.UTF_8);
                exchange.sendResponseHeaders(200, page.length);
                exchange.getResponseBody().write(page);
            } catch (SQLException cause) {
                throw new IOException(cause);
            }
        });
        server.start();
    }

    private static String greetings() throws SQLException {
        var url = URI.create(System.getenv("DATABASE_URL"));
        String[] login = url.getUserInfo().split(":", 2);
        String address = "jdbc:postgresql://" + url.getHost() + ":" + url.getPort() + url.getPath();
        try (var database = DriverManager.getConnection(address, login[0], login[1]);
                var rows = database.createStatement()
                        .executeQuery("SELECT body || ' from ' || current_database() FROM greetings")) {
            var page = new StringBuilder();
            while (rows.next()) {
                page.append(rows.getString(1)).append('\n');
            }
            return page.toString();
        }
    }
}

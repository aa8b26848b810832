import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;

/** Holds a connection to its queue, if it has one, and serves the name of its directory. /rows uses the database, and /to/N connects to N. */
public class Site {
    static Socket queue;

    public static void main(String[] arguments) throws Exception {
        int port = QUEUE_PORT;
        queue = port == 0 ? null : new Socket("127.0.0.1", port);
        var server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(System.getenv("PORT"))), 0);
        server.createContext("/", exchange -> {
            if (exchange.getRequestURI().getPath().equals("/rows")) {
                new ProcessBuilder("devenv", "db", "shell", "-c", "TABLE notes").start().onExit().join();
            }
            if (exchange.getRequestURI().getPath().startsWith("/to/")) {
                queue = new Socket("127.0.0.1", Integer.parseInt(exchange.getRequestURI().getPath().substring(4)));
            }
            byte[] name = Path.of("").toAbsolutePath().getFileName().toString().getBytes();
            exchange.sendResponseHeaders(200, name.length);
            exchange.getResponseBody().write(name);
            exchange.close();
        });
        server.start();
    }
}

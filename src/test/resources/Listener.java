import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** An app that only holds its port. */
public class Listener {
    public static void main(String[] arguments) throws IOException {
        try (var server = new ServerSocket(Integer.parseInt(System.getenv("PORT")), 5, InetAddress.getLoopbackAddress())) {
            while (true) {
                server.accept().close();
            }
        }
    }
}

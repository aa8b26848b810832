import java.io.IOException;
import java.net.Proxy;
import java.net.URI;

/** Prints a page once its server is up, so that the demonstration needs no curl. */
public final class Get {
    private Get() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        for (int attempt = 1; ; attempt++) {
            try (var page = URI.create(arguments[0])
                    .toURL()
                    .openConnection(Proxy.NO_PROXY)
                    .getInputStream()) {
                page.transferTo(System.out);
                return;
            } catch (IOException notYet) {
                if (attempt == 600) {
                    throw notYet;
                }
                Thread.sleep(100);
            }
        }
    }
}

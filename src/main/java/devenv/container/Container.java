package devenv.container;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A container that publishes one port on loopback.
 *
 * @param owner goes into a label, without which the container is never touched
 * @param dataVariable a directory to keep in a volume, or the image's variable that names it; empty for none
 */
public record Container(
        String name,
        String owner,
        String image,
        int hostPort,
        int port,
        Map<String, String> variables,
        List<String> command,
        String dataVariable) {
    public Container {
        Stream.of(name, owner, image, variables, command, dataVariable).forEach(Objects::requireNonNull);
    }

    public Container as(String otherName, int otherHostPort) {
        return new Container(otherName, owner, image, otherHostPort, port, variables, command, dataVariable);
    }
}

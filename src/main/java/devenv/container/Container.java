package devenv.container;

import java.util.List;
import java.util.Map;

/**
 * A container that publishes one port on loopback.
 *
 * @param owner goes into a label, without which the container is never touched
 * @param dataVariable the image's variable that names a directory to keep in a volume; empty for none
 */
public record Container(
        String name,
        String owner,
        String image,
        int hostPort,
        int port,
        Map<String, String> variables,
        List<String> command,
        String dataVariable) {}

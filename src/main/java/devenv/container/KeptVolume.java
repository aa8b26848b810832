package devenv.container;

import java.util.Objects;
import java.util.stream.Stream;

/**
 * A volume that Docker made for one container, kept so that the next container of that service has its data.
 *
 * @param project the Compose project; empty for a container that devenv starts by itself
 * @param service for such a container, its name
 * @param path where it is mounted
 */
public record KeptVolume(String project, String service, String path, String name) {
    public KeptVolume {
        Stream.of(project, service, path, name).forEach(Objects::requireNonNull);
    }

    /** Docker calls a volume that nobody named by 64 hex digits. */
    static boolean isAnonymous(String name) {
        return name.matches("[0-9a-f]{64}");
    }
}

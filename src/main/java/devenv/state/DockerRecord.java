package devenv.state;

import devenv.container.Container;
import devenv.container.KeptVolume;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What one worktree has on Docker.
 *
 * @param projects the name of each Compose project, by its directory
 * @param containers each that devenv starts by itself, by the name of its port
 * @param volumes those with no name of their own, whose containers a teardown has removed
 */
public record DockerRecord(
        String repository,
        String name,
        Map<String, String> projects,
        Map<String, Container> containers,
        List<KeptVolume> volumes) {
    /**
     * A teardown that has not reached Docker yet.
     *
     * @param data whether the volumes go too
     */
    public record Unfinished(boolean data) {}

    public DockerRecord {
        Stream.of(repository, name, projects, containers, volumes).forEach(Objects::requireNonNull);
    }

    public static DockerRecord empty(String repository, String name) {
        return new DockerRecord(repository, name, Map.of(), Map.of(), List.of());
    }

    public DockerRecord withProjects(Map<String, String> others) {
        return new DockerRecord(repository, name, others, containers, volumes);
    }

    public DockerRecord withContainers(Map<String, Container> others) {
        return new DockerRecord(repository, name, projects, others, volumes);
    }

    public DockerRecord keeping(List<KeptVolume> more) {
        return new DockerRecord(
                repository,
                name,
                projects,
                containers,
                Stream.concat(volumes.stream(), more.stream()).distinct().toList());
    }
}

package devenv.container;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.dockerjava.api.DockerClient;
import com.github.dockerjava.api.command.CreateContainerCmd;
import com.github.dockerjava.api.command.InspectContainerResponse;
import com.github.dockerjava.api.exception.DockerClientException;
import com.github.dockerjava.api.exception.DockerException;
import com.github.dockerjava.api.exception.NotFoundException;
import com.github.dockerjava.api.model.Bind;
import com.github.dockerjava.api.model.ContainerConfig;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.HostConfig;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import com.github.dockerjava.api.model.Volume;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.text.Digest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.testcontainers.utility.DockerImageName;

/**
 * The Docker daemon, through Testcontainers' client, which signs in to its registries. Its container classes are not used: they
 * tie a container's life to the JVM's.
 */
public final class Docker {
    private static final String OWNER_LABEL = "git-devenv.owner";
    private static final String DEFINITION_LABEL = "git-devenv.definition";

    private final DockerClient client;
    private final Reporter reporter;

    public Docker(Host host, Reporter reporter) {
        this.reporter = reporter;
        try {
            client = new Daemon(host).getDockerClient();
            client.pingCmd().exec();
        } catch (RuntimeException cause) {
            throw new Failure(
                    ErrorCode.DOCKER_UNAVAILABLE,
                    "Docker is not running, and the container provider and [services] need it",
                    "start Docker or set DOCKER_HOST; the embedded provider needs neither",
                    cause);
        }
    }

    /** Nothing, if the daemon does not answer. */
    public static Optional<Docker> ifRunning(Host host, Reporter reporter) {
        try {
            return namesMissingSocket(host) ? Optional.empty() : Optional.of(new Docker(host, reporter));
        } catch (Failure stopped) {
            return Optional.empty();
        }
    }

    static boolean namesMissingSocket(Host host) {
        return host.variable("DOCKER_HOST")
                .filter(address ->
                        address.startsWith("unix://") && !Disk.exists(Path.of(address.substring("unix://".length()))))
                .isPresent();
    }

    /** Whether it has a health check that has not passed. */
    public boolean isUnhealthy(String name, String owner) {
        return find(name, owner)
                .map(found -> found.getState().getHealth())
                .filter(health -> !"healthy".equals(health.getStatus()))
                .isPresent();
    }

    /** The names of an owner's containers, running or not. */
    public List<String> containersOf(String owner) {
        List<String> names = new ArrayList<>();
        attempt(
                "list its containers",
                () -> client.listContainersCmd()
                        .withShowAll(true)
                        .withLabelFilter(Map.of(OWNER_LABEL, owner))
                        .exec()
                        .forEach(found -> names.add(found.getNames()[0].substring(1))));
        return names;
    }

    /** Its volumes that only it leads to. */
    public List<KeptVolume> anonymousVolumes(String name, String owner) {
        return find(name, owner).map(InspectContainerResponse::getMounts).orElse(List.of()).stream()
                .filter(mount -> KeptVolume.isAnonymous(String.valueOf(mount.getName())))
                .map(mount -> new KeptVolume(
                        "", name, requireNonNull(mount.getDestination()).getPath(), String.valueOf(mount.getName())))
                .toList();
    }

    public void removeVolume(String name) {
        attempt("remove the volume " + name, () -> {
            try {
                client.removeVolumeCmd(name).exec();
            } catch (NotFoundException gone) {
                // An earlier attempt, or the user, has removed it.
            }
        });
    }

    public boolean isRunning(String name, String owner) {
        return find(name, owner)
                .filter(found -> Boolean.TRUE.equals(found.getState().getRunning()))
                .isPresent();
    }

    /**
     * Starts it; one that was made to another definition is replaced, and its named volume kept.
     *
     * @param kept the volumes that an earlier container of this name left
     */
    public void start(Container container, List<KeptVolume> kept) {
        String definition = Digest.of(
                container.image(),
                container.hostPort() + ":" + container.port(),
                new TreeMap<>(container.variables()).toString());
        boolean current = find(container.name(), container.owner())
                .filter(found -> definition.equals(label(found, DEFINITION_LABEL)))
                .isPresent();
        attempt("start " + container.image(), () -> {
            if (!current) {
                remove(container.name(), container.owner(), true);
                create(container, definition, kept);
            }
            if (!isRunning(container.name(), container.owner())) {
                client.startContainerCmd(container.name()).exec();
            }
        });
    }

    public boolean stop(String name, String owner) {
        boolean running = isRunning(name, owner);
        if (running) {
            attempt(
                    "stop " + name,
                    () -> client.stopContainerCmd(name).withTimeout(30).exec());
        }
        return running;
    }

    /** Removes it, and with {@code volumes} its anonymous volumes too. */
    public void remove(String name, String owner, boolean volumes) {
        if (find(name, owner).isPresent()) {
            attempt(
                    "remove " + name,
                    () -> client.removeContainerCmd(name)
                            .withForce(true)
                            .withRemoveVolumes(volumes)
                            .exec());
        }
    }

    private void create(Container container, String definition, List<KeptVolume> kept) {
        ContainerConfig image = pull(container.image());
        ExposedPort port = ExposedPort.tcp(container.port());
        HostConfig host = HostConfig.newHostConfig()
                .withPortBindings(
                        new PortBinding(Ports.Binding.bindIpAndPort("127.0.0.1", container.hostPort()), port));
        if (!container.dataVariable().isEmpty()) {
            host.withBinds(new Bind(container.name(), new Volume(dataMount(image, container.dataVariable()))));
        } else {
            Map<String, Bind> latest = new HashMap<>();
            kept.forEach(volume -> latest.put(volume.path(), new Bind(volume.name(), new Volume(volume.path()))));
            host.withBinds(List.copyOf(latest.values()));
        }
        CreateContainerCmd create = client.createContainerCmd(container.image())
                .withName(container.name())
                .withLabels(Map.of(OWNER_LABEL, container.owner(), DEFINITION_LABEL, definition))
                .withEnv(container.variables().entrySet().stream()
                        .map(entry -> entry.getKey() + "=" + entry.getValue())
                        .toList())
                .withExposedPorts(port)
                .withHostConfig(host);
        (container.command().isEmpty() ? create : create.withCmd(container.command())).exec();
    }

    /** The image's own volume, where that holds the data directory: a mount below it would be hidden or refused. */
    private static String dataMount(ContainerConfig image, String variable) {
        String data = Arrays.stream(requireNonNullElse(image.getEnv(), new String[0]))
                .filter(entry -> entry.startsWith(variable + "="))
                .map(entry -> entry.substring(variable.length() + 1))
                .findFirst()
                .orElse(variable.startsWith("/") ? variable : "/var/lib/postgresql/data");
        Map<String, ?> volumes = image.getVolumes();
        return volumes == null
                ? data
                : volumes.keySet().stream()
                        .filter(volume -> data.startsWith(volume + "/"))
                        .findFirst()
                        .orElse(data);
    }

    private ContainerConfig pull(String image) {
        try {
            return requireNonNull(client.inspectImageCmd(image).exec().getConfig());
        } catch (NotFoundException absent) {
            reporter.progress("pulling " + image);
        }
        DockerImageName name = DockerImageName.parse(image);
        try {
            client.pullImageCmd(name.getUnversionedPart())
                    .withTag(name.getVersionPart())
                    .start()
                    .awaitCompletion();
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        }
        return requireNonNull(client.inspectImageCmd(image).exec().getConfig());
    }

    private Optional<InspectContainerResponse> find(String name, String owner) {
        try {
            return Optional.of(client.inspectContainerCmd(name).exec())
                    .filter(found -> owner.equals(label(found, OWNER_LABEL)));
        } catch (NotFoundException absent) {
            return Optional.empty();
        }
    }

    private static @Nullable String label(InspectContainerResponse container, String name) {
        Map<String, String> labels = container.getConfig().getLabels();
        return labels == null ? null : labels.get(name);
    }

    private static void attempt(String action, Runnable work) {
        try {
            work.run();
        } catch (DockerException | DockerClientException | IllegalArgumentException cause) {
            throw new Failure(
                    ErrorCode.DOCKER_UNAVAILABLE,
                    "Docker could not " + action + ": "
                            + String.valueOf(cause.getMessage()).strip(),
                    "check the image's name and `docker info`, then try again",
                    cause);
        }
    }
}

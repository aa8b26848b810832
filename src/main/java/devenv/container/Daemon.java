package devenv.container;

import devenv.platform.Disk;
import devenv.platform.Host;
import java.net.URI;
import java.nio.file.Path;
import org.testcontainers.dockerclient.DockerClientProviderStrategy;
import org.testcontainers.dockerclient.TransportConfig;
import org.testcontainers.shaded.com.github.dockerjava.core.LocalDirectorySSLConfig;

/**
 * The daemon that {@code docker ps} would reach. Testcontainers' own search knows no contexts, and writes what it finds to a
 * file in the user's home.
 */
final class Daemon extends DockerClientProviderStrategy {
    private final Host host;
    private final String address;

    Daemon(Host host) {
        this.host = host;
        this.address = host.variable("DOCKER_HOST")
                .or(() -> new DockerCommand(host).addressOfContext())
                .or(() -> host.variable("XDG_RUNTIME_DIR")
                        .map(directory -> directory + "/docker.sock")
                        .filter(socket -> Disk.exists(Path.of(socket)))
                        .map("unix://"::concat))
                .orElse(host.system().isPosix() ? "unix:///var/run/docker.sock" : "npipe:////./pipe/docker_engine");
    }

    @Override
    public String getDescription() {
        return address;
    }

    @Override
    public TransportConfig getTransportConfig() {
        var transport = TransportConfig.builder().dockerHost(URI.create(address));
        host.variable("DOCKER_TLS_VERIFY")
                .map(any -> host.variable("DOCKER_CERT_PATH")
                        .orElse(host.home().resolve(".docker").toString()))
                .ifPresent(certificates -> transport.sslConfig(new LocalDirectorySSLConfig(certificates)));
        return transport.build();
    }
}

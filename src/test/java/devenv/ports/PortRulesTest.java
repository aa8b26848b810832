package devenv.ports;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Task;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class PortRulesTest {
    @Test
    void aListenerHasItsPortAndProbesDoNotSeeEachOther() throws IOException {
        try (var listener = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
            assertThat(PortRules.isFree(listener.getLocalPort())).isFalse();
        }

        assertThat(Task.map(Collections.nCopies(200, 19_999), PortRules::isFree))
                .containsOnly(true);
    }
}

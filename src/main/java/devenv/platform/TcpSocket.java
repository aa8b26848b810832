package devenv.platform;

import java.net.InetSocketAddress;

/**
 * One end of a TCP connection, or a listener.
 *
 * @param pid 0 if it is closed, or another user's
 */
public record TcpSocket(
        long pid, boolean listening, boolean closed, InetSocketAddress local, InetSocketAddress remote) {
    /** Whether the other end is on this machine. */
    public boolean staysOnThisMachine() {
        return remote.getAddress().isLoopbackAddress() || remote.getAddress().equals(local.getAddress());
    }
}

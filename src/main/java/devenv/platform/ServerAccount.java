package devenv.platform;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;

/** The account that runs a database server, which refuses to be root: the user's own, or else {@code nobody}. */
public final class ServerAccount {
    private static final int NOBODY = 65534;

    private final Host host;

    public ServerAccount(Host host) {
        this.host = host;
    }

    /** The command, changed to run as this account. */
    public List<String> command(List<String> command) {
        if (!host.isRoot()) {
            return command;
        }
        Path setpriv = host.which("setpriv")
                .orElseThrow(() -> new Failure(
                        ErrorCode.SERVER_UNAVAILABLE,
                        "a database server refuses to run as root, and `setpriv` is not installed",
                        "install util-linux, or run devenv as an ordinary user"));
        List<String> unprivileged = new ArrayList<>(
                List.of(setpriv.toString(), "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
        unprivileged.addAll(command);
        return unprivileged;
    }

    public void own(Path path) {
        if (host.isRoot()) {
            Disk.attempt("change the owner of", path, () -> Files.setAttribute(path, "unix:uid", NOBODY));
        }
    }

    public void requireAccessTo(Path directory) {
        if (!host.isRoot()) {
            return;
        }
        for (Path step = Disk.real(directory); step != null; step = step.getParent()) {
            Path checked = step;
            if (!Disk.attempt("inspect", step, () -> Files.getPosixFilePermissions(checked))
                    .contains(PosixFilePermission.OTHERS_EXECUTE)) {
                throw new Failure(
                        ErrorCode.SERVER_UNAVAILABLE,
                        "a database server cannot run as root, and other users cannot enter " + step,
                        "set DEVENV_DATA_DIR to a place that they can reach, such as /var/lib/git-devenv");
            }
        }
    }
}

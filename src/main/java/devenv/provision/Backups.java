package devenv.provision;

import devenv.git.Worktree;
import devenv.platform.Disk;
import java.nio.file.Path;

/** Copies of a user's files that devenv is about to change or hide. They live in the checkout's git directory, and go to the trash with it. */
final class Backups {
    private Backups() {}

    static Path keep(Path checkout, String name) {
        Path copy = Worktree.adminOf(checkout)
                .orElseThrow()
                .resolve("devenv-backups")
                .resolve(name.replace('/', '_') + "." + System.currentTimeMillis());
        Disk.write(copy, Disk.bytes(checkout.resolve(name)).orElse(new byte[0]), Disk.PRIVATE);
        return copy;
    }
}

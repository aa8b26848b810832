package devenv.state;

import static java.util.Objects.requireNonNull;

/**
 * Which worktree the usual port leads to.
 *
 * @param target the worktree's own port
 * @param pid the process that forwards; 0 until it listens
 */
public record Focus(String id, int port, int target, long pid, long startedAt) {
    public Focus {
        requireNonNull(id);
    }

    public Focus servedBy(long otherPid, long otherStart) {
        return new Focus(id, port, target, otherPid, otherStart);
    }
}

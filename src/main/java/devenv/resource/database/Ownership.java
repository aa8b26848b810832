package devenv.resource.database;

import devenv.database.Catalog;
import devenv.database.server.Servers;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;

/** Whether a database on a server is the one that a record names. */
public final class Ownership {
    private Ownership() {}

    /**
     * The label must agree. The one exception is a test database on devenv's own server that has no comment at all: test
     * runners drop and recreate theirs.
     */
    public static boolean owns(Catalog.Entry entry, WorktreeRecord worktree, DatabaseRecord database) {
        return entry.isOwnedBy(worktree.token())
                || (entry.comment().isEmpty() && database.isForTests() && Servers.isPrivate(database.server()));
    }
}

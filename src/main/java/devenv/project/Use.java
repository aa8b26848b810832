package devenv.project;

import devenv.address.Connection;

/**
 * One of an app's connections, and what becomes of it in a worktree.
 *
 * @param database for one that moves, the name in {@code database.extra} that it gets; empty for the app's main one
 */
public record Use(Connection connection, Fate fate, String database) {
    /** Where it leads in a worktree. */
    public enum Fate {
        /** To the worktree's development database, and under test to its test one. */
        DEVELOPMENT,
        TEST,
        /** To a file, or to the app's own memory. */
        LOCAL,
        SHARED,
        /** Shared, by the user's choice. */
        ACCEPTED
    }

    public boolean moves() {
        return fate == Fate.DEVELOPMENT || fate == Fate.TEST;
    }
}

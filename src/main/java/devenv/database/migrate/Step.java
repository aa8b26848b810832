package devenv.database.migrate;

import devenv.database.sql.Endpoint;
import java.util.List;

/** One thing that is done to a database. Its hash covers all that shapes the result, earlier steps included. */
public interface Step {
    String hash();

    void apply(Endpoint server, String database);

    /** Whether it runs the project's own code, which needs the worktree set up and may reach all of its databases. */
    default boolean runsCommand() {
        return false;
    }

    /** Whether a copy of its result is as good as running it. */
    default boolean isCacheable() {
        return true;
    }

    /** Hashes of partial results from which it can carry on, the furthest first. */
    default List<String> shortcuts() {
        return List.of();
    }

    /** What in its SQL could reach beyond the database. A command is approved as a whole. */
    default List<Hazard> hazards() {
        return List.of();
    }
}

package devenv.resource;

import devenv.config.Config;
import devenv.database.migrate.Step;
import devenv.database.server.ServerChoice;
import devenv.database.server.ServerNeeds;
import devenv.environment.Addresses;
import devenv.project.App;
import devenv.project.Gap;
import devenv.project.Project;
import devenv.state.RecordWriter;
import devenv.state.Rollback;
import devenv.state.TrashEntry;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/**
 * Something that a worktree owns besides its files. One object serves one command. Every step can be repeated, so that a
 * killed command can be finished.
 */
public interface Resource {
    /**
     * What {@code up} asks for.
     *
     * @param approved whether the branch's own settings may take effect, which may ask the user
     * @param allowsSql whether a step of an app's SQL may run, which may ask too
     * @param server where its databases go, given the id of the server that has them now
     * @param dataFrom the checkout whose data a new worktree starts with
     * @param copied the ignored files and directories that have just been copied from main
     */
    record Request(
            Project project,
            RecordWriter writer,
            Rollback rollback,
            BooleanSupplier approved,
            BiPredicate<Config, Step> allowsSql,
            BiFunction<ServerNeeds, Optional<String>, ServerChoice.Result> server,
            Optional<Checkout> dataFrom,
            List<String> copied) {}

    /** Runs one of an app's migrate or seed commands, with the variables of development or of tests. */
    interface Commands {
        void migrate(App app, String command, boolean test);
    }

    /**
     * A way in which the record and the world disagree.
     *
     * @param repair mends it, where that is safe to do unasked; with no {@code fix}, {@code up} does
     */
    record Problem(String check, String message, String fix, Optional<Runnable> repair) {
        public static Problem mendedByUp(String check, String message) {
            return new Problem(check, message, "", Optional.empty());
        }
    }

    /**
     * What a worktree of a deleted repository still has.
     *
     * @param free deletes it, data and all, and says whether it could
     */
    record Leftover(String kind, String repository, String description, long bytes, BooleanSupplier free) {}

    /** The names of the ports that must be reserved for it. */
    default List<String> portNames(WorktreeRecord record, Project project) {
        return List.of();
    }

    /** The record as {@link #ensure} would leave it, with nothing made or reserved. */
    default WorktreeRecord preview(WorktreeRecord record, Project project) {
        return record;
    }

    /** Starts whatever reading can overlap with the steps before {@link #ensure}. */
    default void prepare(WorktreeRecord record, Project project) {}

    /** Takes its names and ports, so that files can be rendered, and starts nothing. */
    default void reserve(RecordWriter writer, Project project) {}

    /** Makes what is missing, as far as that needs none of the project's commands. */
    void ensure(Request request);

    /** Waits until what {@link #ensure} started answers. It is a step of its own, so that servers can start side by side. */
    default void awaitReady() {}

    /** Does what needs the variables that the worktree has been given, and none of its commands. */
    default void afterRendering() {}

    /** Whether {@link #runCommands} has anything to do. */
    default boolean awaitsCommands() {
        return false;
    }

    /** Does the rest, once the project's packages are installed. */
    default void runCommands(Commands commands) {}

    /** Ends the work of {@link #ensure}, and says what the worktree has, by heading. */
    default Map<String, String> finish() {
        return Map.of();
    }

    void address(WorktreeRecord record, Addresses addresses);

    /** Has it running again, as after a reboot. */
    default void wake(WorktreeRecord record) {}

    /** Starts what only a running app needs, and waits until it is ready. */
    default void start(WorktreeRecord record, Project project) {}

    /** What keeps it from starting on this machine just now. */
    default List<Gap> gaps(WorktreeRecord record, Project project) {
        return List.of();
    }

    default List<Problem> examine(WorktreeRecord record) {
        return List.of();
    }

    /** Fails if a later step could not reach it, before anything has changed. */
    default void requireReachable(WorktreeRecord record) {}

    /** Takes off the record whatever a killed command announced and never made. */
    default void recover(RecordWriter writer) {}

    /** Stops what runs, and changes nothing else: the worktree's directory has gone, and may come back. */
    default void stop(WorktreeRecord record) {}

    /** Stops using it, and keeps whatever holds the user's data. */
    void trash(TrashEntry entry);

    /** Takes it out of the trash, and returns the record with what has changed. */
    default WorktreeRecord restore(TrashEntry entry, WorktreeRecord record) {
        return record;
    }

    /** Deletes what the trash kept. */
    default void free(TrashEntry entry) {}

    /** Goes on with every teardown that could not reach it. */
    default void finishTeardowns() {}

    /** What worktrees still have whose repositories, given by id, are gone. */
    default List<Leftover> leftovers(Predicate<String> isGone) {
        return List.of();
    }

    /** The bytes that it takes in the trash. */
    default long size(TrashEntry entry) {
        return 0;
    }
}

package devenv.state;

import java.util.function.UnaryOperator;

/** One worktree's record while a command holds its lock. Each change is on disk before the effect that it announces. */
public final class RecordWriter {
    private final RepositoryState state;
    private WorktreeRecord record;

    public RecordWriter(RepositoryState state, WorktreeRecord record) {
        this.state = state;
        this.record = record;
    }

    public synchronized WorktreeRecord record() {
        return record;
    }

    public synchronized void update(UnaryOperator<WorktreeRecord> change) {
        record = state.save(change.apply(record));
    }

    /** A change that announces no effect, and so can wait for the next write. */
    public synchronized void note(UnaryOperator<WorktreeRecord> change) {
        record = change.apply(record);
    }
}

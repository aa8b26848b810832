package devenv.state;

import devenv.error.Failure;
import devenv.platform.Reporter;
import java.util.ArrayDeque;
import java.util.Deque;

/** What one run has made, so that a failure can take back that and nothing else. */
public final class Rollback {
    private final Deque<Runnable> steps = new ArrayDeque<>();

    /** Call it before the effect, so that a half-made one is undone too. */
    public synchronized void add(Runnable undo) {
        steps.push(undo);
    }

    /** Undoes the latest first, and says whether every step worked. */
    public synchronized boolean run(Reporter reporter) {
        while (!steps.isEmpty()) {
            try {
                steps.pop().run();
            } catch (Failure failure) {
                reporter.warn("while rolling back: " + failure.message());
                // What was made earlier is still needed by what could not be undone.
                return false;
            }
        }
        return true;
    }
}

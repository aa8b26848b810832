package devenv.terminal;

import devenv.platform.Task;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Does one thing after a delay, unless it is replaced or cancelled first. */
public final class Reminder {
    private final Duration delay;
    private final Object lock;
    private @Nullable Runnable action;
    private long setAt;
    private boolean watching;

    /** Its callers hold the lock, as it does itself while the action runs. */
    public Reminder(Duration delay, Object lock) {
        this.delay = delay;
        this.lock = lock;
    }

    public void set(Runnable later) {
        action = later;
        setAt = System.nanoTime();
        if (!watching) {
            watching = true;
            Task.run(() -> {
                do {
                    Task.pause(delay.dividedBy(4));
                } while (check());
            });
        }
    }

    public void cancel() {
        action = null;
    }

    private boolean check() {
        synchronized (lock) {
            Runnable due = System.nanoTime() - setAt > delay.toNanos() ? action : null;
            if (due != null) {
                action = null;
                due.run();
            }
            watching = action != null;
            return watching;
        }
    }
}

package devenv.platform;

/** How a use case talks to the user while it works. Results are returned, not reported. */
public interface Reporter {
    /** A step that is about to take effect, shown with {@code -v}. */
    void step(String message);

    /** Something slow has begun. A terminal shows its time until the next one, or {@link #done}; {@code -q} hides it. */
    void progress(String message);

    /** Updates the step under way with how far it has come; only a terminal shows it. */
    default void count(String howFar) {}

    /** The step under way has ended. */
    default void done() {}

    /** Something noteworthy, or a step that may ask for a password: a line that never changes, hidden by {@code -q}. */
    default void notice(String message) {
        progress(message);
    }

    /** Whether {@code -v} was given. */
    default boolean showsEverything() {
        return false;
    }

    /** Whether there is someone to answer {@link #confirm}. */
    default boolean canAsk() {
        return false;
    }

    void warn(String message);

    /** A line that a child process printed. */
    void relay(String line);

    /** Asks a yes-or-no question; with no terminal the answer is no. */
    boolean confirm(String question);
}

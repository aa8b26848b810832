package devenv.platform;

/** How a use case talks to the user while it works. Results are returned, not reported. */
public interface Reporter {
    /** A step that is about to take effect, shown with {@code -v}. */
    void step(String message);

    /** Something slow or noteworthy, hidden by {@code -q}. */
    void progress(String message);

    void warn(String message);

    /** A line that a child process printed. */
    void relay(String line);

    /** Asks a yes-or-no question; with no terminal the answer is no. */
    boolean confirm(String question);
}

package devenv.terminal;

import devenv.error.Failure;
import devenv.platform.Host;
import devenv.process.Subprocess;
import java.nio.file.Path;
import java.util.Optional;

/** Facts about the terminal. They come from system commands, since starting JLine takes longer than most of our own. */
public final class Screen {
    public static final int USUAL_COLUMNS = 80;
    private static final int FEWEST_COLUMNS = 20;

    private final Host host;
    private int columns;

    public Screen(Host host) {
        this.host = host;
    }

    /** The width that {@code COLUMNS} asks for. */
    public Optional<Integer> chosenColumns() {
        return host.variable("COLUMNS").flatMap(Screen::width);
    }

    public synchronized int columns() {
        if (columns == 0) {
            columns = chosenColumns()
                    .or(() -> ask("stty size </dev/tty").flatMap(size -> width(size.substring(size.indexOf(' ') + 1))))
                    .orElse(USUAL_COLUMNS);
        }
        return columns;
    }

    /** In a job in the background, moving the cursor would overwrite what the user is doing. */
    boolean isInBackground() {
        return ask("ps -o stat= -p " + ProcessHandle.current().pid())
                .filter(state -> !state.contains("+"))
                .isPresent();
    }

    private Optional<String> ask(String script) {
        try {
            return Optional.of(Subprocess.shell(host, Path.of("/"), script).capture())
                    .filter(Subprocess.Result::succeeded)
                    .map(result -> result.out().strip());
        } catch (Failure noShell) {
            return Optional.empty();
        }
    }

    private static Optional<Integer> width(String text) {
        return Optional.of(text.strip())
                .filter(digits -> digits.matches("\\d{1,5}"))
                .map(Integer::valueOf)
                .filter(number -> number >= FEWEST_COLUMNS);
    }
}

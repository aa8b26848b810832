package devenv.terminal;

import devenv.platform.Task;
import java.io.PrintStream;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The line of the step under way, which gains its time and count once it has taken a second. The cursor waits on the
 * line below, so that a program which asks for a password there is not overwritten.
 */
public final class LiveLine {
    private static final Duration TICK = Duration.ofMillis(250);
    private static final String UP = "\033[A\r";
    private static final String ERASE = "\033[K";
    private static final String SAVE_CURSOR = "\0337";
    private static final String RESTORE_CURSOR = "\0338";

    private final PrintStream terminal;
    private final Screen screen;
    private final String text;
    private final UnaryOperator<String> style;
    private final long start = System.nanoTime();
    private String count = "";
    private String shown = "";
    private boolean live = true;
    private @Nullable Boolean inBackground;

    private LiveLine(PrintStream terminal, Screen screen, String text, UnaryOperator<String> style) {
        this.terminal = terminal;
        this.screen = screen;
        this.text = text;
        this.style = style;
    }

    /** Prints the text, which must be one line that fits the screen. */
    public static LiveLine start(PrintStream terminal, Screen screen, String text, UnaryOperator<String> style) {
        LiveLine line = new LiveLine(terminal, screen, text, style);
        line.print();
        Task.run(() -> {
            do {
                Task.pause(TICK);
            } while (line.tick());
        });
        return line;
    }

    public synchronized void count(String howFar) {
        count = howFar;
    }

    /** Prints something else, and goes on below it. */
    public synchronized void interrupt(Runnable printing) {
        if (mayMoveCursor()) {
            terminal.print(UP + ERASE);
            printing.run();
            print();
        } else {
            printing.run();
        }
    }

    /** Leaves the line standing, with the time that the step took. */
    public synchronized void end() {
        tick();
        live = false;
    }

    private synchronized boolean tick() {
        String now = current();
        if (live && !now.equals(shown) && mayMoveCursor()) {
            terminal.print(SAVE_CURSOR + UP + style.apply(now) + ERASE + RESTORE_CURSOR);
            shown = now;
        }
        return live;
    }

    private synchronized void print() {
        shown = current();
        terminal.println(style.apply(shown));
    }

    private boolean mayMoveCursor() {
        if (inBackground == null) {
            inBackground = screen.isInBackground();
        }
        return !inBackground;
    }

    private String current() {
        long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        if (seconds == 0) {
            return text;
        }
        int room = screen.columns() - 1;
        String time = seconds < 60 ? seconds + " s" : seconds / 60 + " min " + seconds % 60 + " s";
        String state = Cells.cut("  " + time + (count.isEmpty() ? "" : ", " + count), room / 2);
        return Cells.cut(text, room - Cells.of(state)) + state;
    }
}

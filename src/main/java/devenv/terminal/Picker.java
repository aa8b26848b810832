package devenv.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.Printable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.NonBlockingReader;

/** Lets the user choose a row, filtering as they type. It draws on standard error, and leaves nothing on the screen. */
public final class Picker {
    private static final int MOST_ROWS = 15;
    private static final int ESCAPE = 27;
    private static final int DELETE = 127;
    private static final int CTRL = 64;
    private static final long REST_OF_SEQUENCE_MILLIS = 100;
    private static final String ERASE_BELOW = "\r\033[J";

    private final Terminal terminal;
    private final String prompt;
    private final Choices choices;

    private Picker(Terminal terminal, String prompt, Choices choices) {
        this.terminal = terminal;
        this.prompt = prompt;
        this.choices = choices;
    }

    /** Returns the row's index, or nothing if the user gave up. */
    public static Optional<Integer> pick(String prompt, Choices choices) {
        try (Terminal terminal = TerminalBuilder.builder()
                .system(true)
                .systemOutput(TerminalBuilder.SystemOutput.SysErr)
                .encoding(UTF_8)
                .ffm(false)
                .graphemeCluster(false)
                .dumb(false)
                .build()) {
            Attributes usual = terminal.enterRawMode();
            Attributes raw = terminal.getAttributes();
            // Ctrl-C then comes as a key, and the screen is tidied.
            raw.setLocalFlag(Attributes.LocalFlag.ISIG, false);
            terminal.setAttributes(raw);
            try {
                return new Picker(terminal, prompt, choices).run();
            } finally {
                terminal.writer().print(ERASE_BELOW);
                terminal.flush();
                terminal.setAttributes(usual);
            }
        } catch (IOException | IllegalStateException cause) {
            throw new Failure(
                    ErrorCode.IO_FAILED, "this terminal cannot show a picker", "name the worktree instead", cause);
        }
    }

    private Optional<Integer> run() throws IOException {
        while (true) {
            draw();
            int key = readKey(terminal.reader());
            switch (key) {
                case NonBlockingReader.EOF, ESCAPE, 'C' - CTRL, 'D' - CTRL -> {
                    return Optional.empty();
                }
                case '\r', '\n' -> {
                    if (choices.chosen().isPresent()) {
                        return choices.chosen();
                    }
                }
                case 'P' - CTRL -> choices.move(-1);
                case 'N' - CTRL, '\t' -> choices.move(1);
                case DELETE, '\b' -> choices.erase();
                case 'U' - CTRL -> choices.clear();
                default -> {
                    if (key >= ' ') {
                        choices.type((char) key);
                    }
                }
            }
        }
    }

    /** The arrows come back as Ctrl-P and Ctrl-N, and any other escape sequence as 0. */
    private static int readKey(NonBlockingReader reader) throws IOException {
        int key = reader.read();
        int next = key == ESCAPE ? reader.read(REST_OF_SEQUENCE_MILLIS) : 0;
        if (next != '[' && next != 'O') {
            return key;
        }
        do {
            next = reader.read(REST_OF_SEQUENCE_MILLIS);
        } while (next >= 0 && next < '@');
        return next == 'A' ? 'P' - CTRL : next == 'B' ? 'N' - CTRL : 0;
    }

    private void draw() {
        int width = (terminal.getColumns() > 0 ? terminal.getColumns() : Screen.USUAL_COLUMNS) - 1;
        int height = terminal.getRows() > 2 ? Math.min(MOST_ROWS, terminal.getRows() - 2) : MOST_ROWS;
        String question = Cells.cut(Printable.of(prompt + choices.query()), width);
        List<String> rows = choices.visible(height);
        StringBuilder frame = new StringBuilder(ERASE_BELOW).append(question);
        rows.forEach(row -> frame.append("\r\n").append(Cells.cut(Printable.of(row), width)));
        frame.append("\033[" + rows.size() + "A\r\033[" + Cells.of(question) + "C");
        terminal.writer().print(frame);
        terminal.flush();
    }
}

package devenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import devenv.error.Failure;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.terminal.Cells;
import devenv.terminal.LiveLine;
import devenv.terminal.Reminder;
import devenv.terminal.Screen;
import devenv.terminal.Wrapping;
import devenv.text.Json;
import devenv.text.Printable;
import devenv.text.TextFile;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The terminal: results to one stream, and everything else to the other. No control character or password gets through. */
final class Console implements Reporter {
    private static final String PROGRESS = "devenv: ";

    private final InputStream in;
    private final PrintStream out;
    private final PrintStream err;
    private final String terminals;
    private final boolean colour;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Screen screen;
    private final boolean movesCursor;
    private final Reminder slowStep = new Reminder(Duration.ofSeconds(2), this);
    private @Nullable LiveLine step;
    private boolean live;
    private boolean quiet;
    private boolean verbose;

    Console(Host host, InputStream in, PrintStream out, PrintStream err) {
        this.in = in;
        this.out = out;
        this.err = err;
        this.terminals = host.variable("DEVENV_TERMINALS").orElse("");
        this.movesCursor = !host.variable("TERM").orElse("").equals("dumb");
        this.colour = host.variable("NO_COLOR").isEmpty() && movesCursor;
        this.screen = new Screen(host);
    }

    void setVolume(boolean onlyResults, boolean everyStep) {
        quiet = onlyResults;
        verbose = everyStep;
    }

    /** Off while another program may write to the terminal, since a live line would overwrite its output. */
    synchronized void setLive(boolean wanted) {
        done();
        live = wanted && movesCursor && terminals.contains("2");
    }

    boolean canPick() {
        return canAsk() && movesCursor;
    }

    /** The width that results should keep to; nothing if they go to a program. */
    Optional<Integer> columns() {
        return terminals.contains("1") ? Optional.of(screen.columns()) : screen.chosenColumns();
    }

    /** For a result that a person reads: a terminal gets it broken between words. */
    String fitted(String text) {
        return terminals.contains("1") ? Wrapping.of(text, screen.columns()) : text;
    }

    @Override
    public boolean canAsk() {
        return terminals.contains("0") && terminals.contains("2");
    }

    boolean showsBothStreams() {
        return terminals.contains("1") && terminals.contains("2");
    }

    boolean coloursOutput() {
        return colour && terminals.contains("1");
    }

    PrintStream out() {
        done();
        return out;
    }

    /** Reads no further than the value's end, since an agent may keep the pipe open. */
    Optional<Object> readJson() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        byte[] buffer = new byte[1 << 16];
        Optional<Object> value = Optional.empty();
        try {
            int count = 0;
            while (value.isEmpty() && count >= 0 && bytes.size() < TextFile.LIMIT) {
                count = in.read(buffer);
                bytes.write(buffer, 0, Math.max(count, 0));
                value = Json.read(TextFile.normalised(bytes.toString(UTF_8)), Object.class);
            }
            return value;
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    void print(String result) {
        out().println(Printable.of(result));
    }

    synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public synchronized void step(String message) {
        if (verbose) {
            say("step: ", "2", message);
        } else if (live && step == null) {
            // Any step can turn out slow, as one that waits for a table's lock does.
            slowStep.set(() -> progress(message));
        }
    }

    @Override
    public synchronized void progress(String message) {
        done();
        String text = PROGRESS + Printable.of(Printable.withoutPasswords(message));
        if (live && !quiet && !verbose) {
            String line = Cells.cut(text.replaceAll("\\s+", " "), screen.columns() - 1);
            step = LiveLine.start(
                    err, screen, line, shown -> styled(PROGRESS, "2") + shown.substring(PROGRESS.length()));
        } else {
            notice(message);
        }
    }

    @Override
    public synchronized void count(String howFar) {
        if (step != null) {
            step.count(Printable.of(howFar).replaceAll("\\s+", " "));
        }
    }

    @Override
    public synchronized void done() {
        slowStep.cancel();
        if (step != null) {
            step.end();
            step = null;
        }
    }

    @Override
    public void notice(String message) {
        if (!quiet) {
            say(PROGRESS, "2", message);
        }
    }

    @Override
    public boolean showsEverything() {
        return verbose;
    }

    @Override
    public synchronized void warn(String message) {
        if (warnings.add(Printable.withoutPasswords(message))) {
            say("warning: ", "33", message);
        }
    }

    @Override
    public void relay(String line) {
        if (!quiet) {
            write("  " + Printable.of(Printable.withoutPasswords(Printable.withoutStyles(line))));
        }
    }

    @Override
    public boolean confirm(String question) {
        if (!canAsk()) {
            return false;
        }
        done();
        err.print(Printable.of(Printable.withoutPasswords(question)) + " [y/N] ");
        err.flush();
        try {
            return requireNonNullElse(new BufferedReader(new InputStreamReader(in, UTF_8)).readLine(), "")
                    .strip()
                    .matches("(?i)y|yes");
        } catch (IOException closed) {
            return false;
        }
    }

    void fail(Failure failure, boolean json) {
        done();
        say("error: ", "31", failure.message());
        if (!failure.hint().isEmpty()) {
            say("hint: ", "36", failure.hint());
        }
        if (verbose) {
            StringWriter trace = new StringWriter();
            failure.printStackTrace(new PrintWriter(trace));
            say("trace: ", "2", trace.toString());
        }
        if (json) {
            out.println(Json.write(Map.of(
                    "error",
                    Json.object(
                            "code",
                            failure.code().id(),
                            "message",
                            Printable.withoutPasswords(failure.message()),
                            "hint",
                            Printable.withoutPasswords(failure.hint())))));
        }
    }

    /** Only the first line is wrapped: those below it are evidence, or text to copy. */
    private void say(String label, String style, String message) {
        String text = Printable.of(Printable.withoutPasswords(message));
        if (terminals.contains("2")) {
            int end = text.contains("\n") ? text.indexOf('\n') : text.length();
            text = Wrapping.hanging(label, text.substring(0, end), label.length(), screen.columns())
                            .substring(label.length())
                    + text.substring(end);
        }
        write(styled(label, style) + text);
    }

    private synchronized void write(String lines) {
        slowStep.cancel();
        if (step == null) {
            err.println(lines);
        } else {
            step.interrupt(() -> err.println(lines));
        }
    }

    private String styled(String label, String style) {
        return colour && terminals.contains("2") ? "\033[" + style + "m" + label + "\033[0m" : label;
    }
}

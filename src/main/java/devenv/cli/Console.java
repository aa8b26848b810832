package devenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import devenv.error.Failure;
import devenv.platform.Host;
import devenv.platform.Reporter;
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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The terminal: results to one stream, and everything else to the other. No control character or password gets through. */
final class Console implements Reporter {
    private final InputStream in;
    private final PrintStream out;
    private final PrintStream err;
    private final String terminals;
    private final boolean colour;
    private final Set<String> warnings = new LinkedHashSet<>();
    private boolean quiet;
    private boolean verbose;

    Console(Host host, InputStream in, PrintStream out, PrintStream err) {
        this.in = in;
        this.out = out;
        this.err = err;
        this.terminals = host.variable("DEVENV_TERMINALS").orElse("");
        this.colour = host.variable("NO_COLOR").isEmpty()
                && !host.variable("TERM").orElse("").equals("dumb");
    }

    void setVolume(boolean onlyResults, boolean everyStep) {
        quiet = onlyResults;
        verbose = everyStep;
    }

    boolean canAsk() {
        return terminals.contains("0") && terminals.contains("2");
    }

    boolean coloursOutput() {
        return colour && terminals.contains("1");
    }

    PrintStream out() {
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
        out.println(Printable.of(result));
    }

    synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public void step(String message) {
        if (verbose) {
            say("step: ", "2", message);
        }
    }

    @Override
    public void progress(String message) {
        if (!quiet) {
            say("devenv: ", "2", message);
        }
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
            say("  ", "2", line.replaceAll("\\e\\[[0-9;?]*[A-Za-z]", ""));
        }
    }

    @Override
    public boolean confirm(String question) {
        if (!canAsk()) {
            return false;
        }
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

    private void say(String label, String style, String message) {
        String styled = colour && terminals.contains("2") ? "\033[" + style + "m" + label + "\033[0m" : label;
        err.println(styled + Printable.of(Printable.withoutPasswords(message)));
    }
}

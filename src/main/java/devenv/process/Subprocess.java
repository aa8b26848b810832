package devenv.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.platform.Task;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** One child process, started with the user's own environment. */
public final class Subprocess {
    /** What a finished process said. */
    public record Result(int exitCode, String out, String err) {
        public boolean succeeded() {
            return exitCode == 0;
        }
    }

    private final Host host;
    private final ProcessBuilder builder;
    private String input = "";

    public Subprocess(Host host, Path directory, List<String> command) {
        this.host = host;
        builder = new ProcessBuilder(new ArrayList<>(command)).directory(directory.toFile());
        // Entries that stay untouched keep their bytes, whatever their encoding.
        Map<String, String> wanted = host.childEnvironment();
        builder.environment().keySet().retainAll(wanted.keySet());
        wanted.forEach((name, value) -> {
            if (!value.equals(builder.environment().get(name))) {
                builder.environment().put(name, value);
            }
        });
    }

    public static Subprocess shell(Host host, Path directory, String commandLine) {
        return new Subprocess(host, directory, host.system().shell(commandLine, List.of()));
    }

    public Subprocess with(Map<String, String> variables) {
        builder.environment().putAll(variables);
        return this;
    }

    public Subprocess without(Set<String> names) {
        builder.environment().keySet().removeAll(names);
        return this;
    }

    /** Drops the user's environment, for a process that outlives the shell it came from. */
    public Subprocess withOnly(Map<String, String> variables) {
        builder.environment().keySet().retainAll(Set.of("PATH", "Path", "SystemRoot", "COMSPEC", "TEMP", "TZ"));
        return with(variables);
    }

    public Subprocess reading(String text) {
        input = text;
        return this;
    }

    public Result capture() {
        Process process = start();
        Task<String> err = Task.start(() -> drain(process.getErrorStream()));
        feed(process);
        String out = drain(process.getInputStream());
        return new Result(waitFor(process), out, err.join());
    }

    /** Runs to the end, passing on each line it prints. */
    public int relayTo(Consumer<String> lines) {
        Process process = startPiped();
        Task<Boolean> relay = relay(process, lines);
        int exitCode = waitFor(process);
        // A daemon that it left behind may hold the pipe open for ever.
        relay.endsWithin(Duration.ofSeconds(1));
        return exitCode;
    }

    public int runOnTerminal() {
        Process process = startOnTerminal();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
        return waitFor(process);
    }

    /** Starts it holding none of our pipes, with its output appended to a file. */
    public Process startLogging(Path log) {
        builder.redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        Process process = start();
        feed(process);
        return process;
    }

    Process startOnTerminal() {
        builder.inheritIO();
        return start();
    }

    Process startPiped() {
        Process process = startWithOpenInput();
        feed(process);
        return process;
    }

    /** Watchers such as esbuild and Tailwind exit as soon as their input ends. */
    Process startWithOpenInput() {
        builder.redirectErrorStream(true);
        return start();
    }

    static Task<Boolean> relay(Process process, Consumer<String> lines) {
        return Task.start(() -> {
            try (BufferedReader reader = process.inputReader(UTF_8)) {
                for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                    lines.accept(line);
                }
                return true;
            } catch (IOException closedByItsEnd) {
                return false;
            }
        });
    }

    public static int waitFor(Process process) {
        try {
            return process.waitFor();
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        }
    }

    private Process start() {
        String program = builder.command().get(0);
        // Java would search its own PATH, not the child's.
        if (!program.contains("/") && !program.contains(File.separator)) {
            new Host(builder.environment(), host.directory())
                    .which(program)
                    .ifPresent(found -> builder.command().set(0, found.toString()));
        }
        try {
            return builder.start();
        } catch (IOException cause) {
            String reason =
                    String.valueOf(requireNonNullElse(cause.getCause(), cause).getMessage());
            throw new Failure(
                    ErrorCode.COMMAND_FAILED,
                    "cannot run `" + program + "` in " + builder.directory() + ": "
                            + reason.replaceFirst("error=\\d+, ", ""),
                    "check that it is installed, executable and on the PATH",
                    cause);
        }
    }

    private void feed(Process process) {
        Runnable write = () -> {
            try (OutputStream stdin = process.getOutputStream()) {
                stdin.write(input.getBytes(UTF_8));
            } catch (IOException endedEarly) {
                // Its exit code says why it stopped reading.
            }
        };
        if (input.length() < 1000) {
            write.run();
        } else {
            Task.run(write);
        }
    }

    private static String drain(InputStream stream) {
        try (stream) {
            return new String(stream.readAllBytes(), UTF_8);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}

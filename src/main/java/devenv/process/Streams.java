package devenv.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.platform.Disk;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Where the input and output of an app's processes go.
 *
 * @param logs a directory that gets a file for each process
 */
public record Streams(Mode mode, PrintStream out, boolean colour, Optional<Path> logs) {
    /** Who is at the other end. */
    public enum Mode {
        /** A person: the web process has the terminal, so that a debugger can prompt there. */
        TERMINAL,
        /** A program: only a lone process has our input. */
        PIPES,
        /** Nobody. Each process gets an input that stays open, since watchers exit when theirs ends. */
        BACKGROUND
    }

    private static final int[] COLOURS = {36, 33, 32, 35, 34, 31};

    public static Streams foreground(boolean terminal, PrintStream out, boolean colour) {
        return new Streams(terminal ? Mode.TERMINAL : Mode.PIPES, out, colour, Optional.empty());
    }

    public static Path logOf(Path logs, String name) {
        return logs.resolve(name.replaceAll("[^\\w.-]", "_") + ".log");
    }

    /** Whether a process reads and writes ours directly. */
    boolean goTo(Supervisor.Program program, List<Supervisor.Program> all) {
        return switch (mode) {
            case BACKGROUND -> false;
            case PIPES -> all.size() == 1;
            case TERMINAL -> Supervisor.Program.webOf(all).name().equals(program.name());
        };
    }

    /** Takes each line of a process, and says whose it is where there are several. */
    Consumer<String> linesOf(String name, List<String> all) {
        int width = all.stream().mapToInt(String::length).max().orElse(0);
        String label = name + " ".repeat(width - name.length()) + " | ";
        String prefix = all.size() == 1
                ? ""
                : colour ? "\033[" + COLOURS[all.indexOf(name) % COLOURS.length] + "m" + label + "\033[0m" : label;
        Consumer<String> shown = line -> out.println(prefix + line);
        return logs.map(directory -> shown.andThen(appendingTo(logOf(directory, name))::println))
                .orElse(shown);
    }

    public static PrintStream appendingTo(Path file) {
        if (!Disk.exists(file)) {
            Disk.write(file, "", Disk.PRIVATE);
        }
        return Disk.attempt(
                "write", file, () -> new PrintStream(new FileOutputStream(file.toFile(), true), true, UTF_8));
    }
}

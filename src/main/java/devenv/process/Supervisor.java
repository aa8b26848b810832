package devenv.process;

import devenv.error.Failure;
import devenv.platform.OperatingSystem;
import devenv.platform.Task;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Runs an app's processes together: when one ends, or we are told to, they all do. */
public final class Supervisor {
    /** A named process that has not started yet. */
    public record Program(String name, Subprocess process) {}

    private static final int[] COLOURS = {36, 33, 32, 35, 34, 31};

    private final ProcessTree tree;
    private final String token;
    private final PrintStream out;
    private final boolean colour;

    public Supervisor(OperatingSystem system, String token, PrintStream out, boolean colour) {
        this.tree = new ProcessTree(system, token);
        this.token = token;
        this.out = out;
        this.colour = colour;
    }

    /** Returns the exit code of the first process to end. */
    public int run(List<Program> programs) {
        Thread onSignal = new Thread(tree::stop);
        Runtime.getRuntime().addShutdownHook(onSignal);
        BlockingQueue<Integer> exitCodes = new LinkedBlockingQueue<>();
        List<Task<Boolean>> relays = new ArrayList<>();
        try {
            for (Program program : programs) {
                program.process().with(Map.of(ProcessTree.TOKEN_VARIABLE, token));
                // A lone process keeps the terminal, so that debuggers can read from it.
                boolean alone = programs.size() == 1;
                Process process = alone
                        ? program.process().startOnTerminal()
                        : program.process().startWithOpenInput();
                tree.add(process.toHandle());
                String prefix = prefix(program, programs);
                if (!alone) {
                    relays.add(Subprocess.relay(process, line -> out.println(prefix + line)));
                }
                Task.run(() -> {
                    int exitCode = Subprocess.waitFor(process);
                    if (!alone) {
                        out.println(prefix + "exited with code " + exitCode);
                    }
                    exitCodes.add(exitCode);
                });
            }
            return firstOf(exitCodes);
        } finally {
            tree.stop();
            relays.forEach(relay -> relay.endsWithin(Duration.ofSeconds(1)));
        }
    }

    private int firstOf(BlockingQueue<Integer> exitCodes) {
        try {
            while (true) {
                Integer exitCode = exitCodes.poll(2, TimeUnit.SECONDS);
                if (exitCode != null) {
                    return exitCode;
                }
                tree.observe();
            }
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        }
    }

    private String prefix(Program program, List<Program> all) {
        int width = all.stream().mapToInt(other -> other.name().length()).max().orElse(0);
        String label = program.name() + " ".repeat(width - program.name().length()) + " | ";
        return colour ? "\033[" + COLOURS[all.indexOf(program) % COLOURS.length] + "m" + label + "\033[0m" : label;
    }
}

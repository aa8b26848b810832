package devenv.process;

import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;

/** Splits a process's output into lines, and passes on a long-unfinished one, such as a row of dots, as it stands. */
final class Lines {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private Lines() {}

    static void read(BufferedReader reader, Consumer<String> lines) throws IOException {
        StringBuilder line = new StringBuilder();
        long begun = 0;
        int previous = 0;
        for (int next = reader.read(); next >= 0; previous = next, next = reader.read()) {
            if (next == '\n' && previous == '\r') {
                continue;
            }
            boolean ends = next == '\n' || next == '\r';
            if (!ends) {
                begun = line.isEmpty() ? System.nanoTime() : begun;
                line.append((char) next);
            }
            if (ends || (System.nanoTime() - begun > PATIENCE.toNanos() && !reader.ready())) {
                lines.accept(line.toString());
                line.setLength(0);
            }
        }
        if (!line.isEmpty()) {
            lines.accept(line.toString());
        }
    }
}

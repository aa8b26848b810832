package devenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.platform.Host;
import java.io.BufferedReader;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Runs many commands in one JVM, which records them for the bundled runtime's AOT cache. Each comes as two lines, a directory
 * and the arguments, and is answered with its exit code.
 */
final class Training {
    static final String PROPERTY = "devenv.training";

    private Training() {}

    static void run(PrintStream answers, PrintStream log) {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.remove("DEVENV_JAVA_OPTIONS");
        Iterator<String> lines = new BufferedReader(new InputStreamReader(System.in, UTF_8))
                .lines()
                .iterator();
        while (lines.hasNext()) {
            Host host = new Host(variables, Path.of(lines.next()));
            answers.println(Main.run(List.of(lines.next().split(" ")), host, InputStream.nullInputStream(), log, log));
        }
    }
}

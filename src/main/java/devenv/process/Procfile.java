package devenv.process;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code name: command} lines of a Procfile, in order. */
public record Procfile(Map<String, String> commands) {
    private static final Pattern ENTRY = Pattern.compile("([A-Za-z0-9_.-]+)\\s*:\\s*(\\S.*)", Pattern.DOTALL);
    private static final Pattern LITERAL_PORT = Pattern.compile(
            "((?:^|\\s)(?:-p\\s*|--port[= ]\\s*|PORT=|\\S*server\\.port=|runserver\\s+(?:\\S*:)?|(?:-b|--bind|-S)[= ]\\s*\\S*:)['\"]?)"
                    + "(80|\\d{4,5})(?=$|[\\s;&'\"])");

    public static Procfile parse(String text, String fileName) {
        Map<String, String> commands = new LinkedHashMap<>();
        String[] lines = text.split("\n");
        for (int i = 0; i < lines.length; i++) {
            String line = lines[i].strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            Matcher entry = ENTRY.matcher(line);
            String where = fileName + ":" + (i + 1) + ": ";
            if (!entry.matches()) {
                throw new Failure(
                        ErrorCode.BAD_FILE, where + "expected `name: command`", "correct the line, or start it with #");
            }
            if (commands.put(entry.group(1), entry.group(2)) != null) {
                throw new Failure(
                        ErrorCode.BAD_FILE,
                        where + "`" + entry.group(1) + "` is defined twice",
                        "rename or remove one");
            }
        }
        return new Procfile(commands);
    }

    /** The port that a server's command line spells out, as in {@code -p 3000}. */
    public static Optional<String> literalPort(String command) {
        Matcher literal = LITERAL_PORT.matcher(command);
        return literal.find() ? Optional.of(literal.group(2)) : Optional.empty();
    }

    /** Replaces that port wherever the line gives it as one. */
    public static String withPort(String command, int port) {
        String written = literalPort(command).orElse("");
        return LITERAL_PORT.matcher(command).replaceAll(match -> match.group(2).equals(written) ? "$1" + port : "$0");
    }

    /** The process that gets the worktree's port: {@code web}, or else the first. */
    public Optional<String> webProcess() {
        return commands.containsKey("web")
                ? Optional.of("web")
                : commands.keySet().stream().findFirst();
    }
}

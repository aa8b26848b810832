package devenv.project;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** One simple command of a shell line, as its words. */
record Call(List<String> words) {
    /** They set something up and then run the rest of the line. */
    private static final Set<String> WRAPPERS = Set.of(
            "env",
            "cross-env",
            "dotenv",
            "dotenvx",
            "env-cmd",
            "npx",
            "bunx",
            "exec",
            "bundle",
            "pnpm",
            "yarn",
            "uv",
            "poetry",
            "run");

    /** Each fetches variables from a service, and runs the rest of the line with those in place of ours. */
    private static final Map<String, String> SECRET_STORES =
            Map.of("doppler", "run", "infisical", "run", "railway", "run", "chamber", "exec");

    /** The simple commands of a line, in order. Quotes are removed, and nothing is expanded. */
    static List<Call> split(String line) {
        List<Call> calls = new ArrayList<>();
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        char quote = 0;
        for (char c : (line + "\n").toCharArray()) {
            boolean endsCall = quote == 0 && "&|;\n".indexOf(c) >= 0;
            if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
                quote = quote == 0 ? c : 0;
            } else if (!endsCall && (quote != 0 || !Character.isWhitespace(c))) {
                word.append(c);
            } else if (!word.isEmpty()) {
                words.add(word.toString());
                word.setLength(0);
            }
            if (endsCall && !words.isEmpty()) {
                calls.add(new Call(List.copyOf(words)));
                words.clear();
            }
        }
        return calls;
    }

    /** The words from the program on, past variables and wrappers. */
    List<String> command() {
        int at = 0;
        while (at < words.size()) {
            String word = words.get(at);
            if (isSecretStore(at)) {
                at += Math.max(words.subList(at, words.size()).indexOf("--"), 1);
                continue;
            }
            boolean valueOfOption =
                    at > 0 && List.of("-e", "-f", "-c", "-v", "--env-file").contains(words.get(at - 1));
            if (!(word.contains("=") || word.startsWith("-") || valueOfOption || WRAPPERS.contains(word))) {
                break;
            }
            at++;
        }
        return words.subList(at, words.size());
    }

    /** Without its directory; empty if there is none. */
    String program() {
        return command().stream()
                .findFirst()
                .map(path -> path.substring(path.lastIndexOf('/') + 1))
                .orElse("");
    }

    /** Whether it has the words of a tool's command in order. The tool's name may be part of a path. */
    boolean invokes(String command) {
        String[] wanted = command.split(" ");
        int next = 0;
        for (String word : words) {
            if (next < wanted.length && (word.equals(wanted[next]) || (next == 0 && isProgram(word, wanted[0])))) {
                next++;
            }
        }
        return next == wanted.length;
    }

    /** Whether each word after the program is an option, or an option's value. */
    boolean hasOnlyOptions() {
        List<String> command = command();
        return IntStream.range(1, command.size())
                .allMatch(i -> command.get(i).startsWith("-")
                        || (command.get(i - 1).startsWith("-")
                                && !command.get(i - 1).contains("=")
                                && command.get(i).matches(".*[/.].*")));
    }

    /** Whether it loads an env file over the variables that it is given. */
    boolean overridesVariables() {
        return (words.contains("env-cmd") && !words.contains("--no-override"))
                || ((words.contains("dotenv") || words.contains("dotenvx"))
                        && !Collections.disjoint(words, Set.of("-o", "--override", "--overload")));
    }

    /** The service that it takes its variables from, where devenv cannot see or replace them. */
    Optional<String> secretStore() {
        return IntStream.range(0, words.size())
                .filter(at -> isSecretStore(at) && !words.contains("--preserve-env"))
                .mapToObj(words::get)
                .findFirst();
    }

    private boolean isSecretStore(int at) {
        return at + 1 < words.size() && words.get(at + 1).equals(SECRET_STORES.get(words.get(at)));
    }

    private static boolean isProgram(String word, String name) {
        return word.endsWith("/" + name)
                || word.contains("node_modules/" + name + "/")
                || word.startsWith(name + "-ts-");
    }

    @Override
    public String toString() {
        return String.join(" ", words);
    }
}

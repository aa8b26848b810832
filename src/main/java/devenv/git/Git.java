package devenv.git;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.process.Subprocess;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The git command, in one directory. */
public final class Git {
    private static final Pattern VERSION = Pattern.compile("(\\d+)\\.(\\d+)");

    private final Host host;
    private final Path directory;
    private final List<String> options;
    private final Map<String, String> variables;
    private final boolean shielded;

    public Git(Host host, Path directory) {
        this(host, directory, List.of(), Map.of(), false);
    }

    private Git(Host host, Path directory, List<String> options, Map<String, String> variables, boolean shielded) {
        this.host = host;
        this.directory = directory;
        this.options = options;
        this.variables = variables;
        this.shielded = shielded;
    }

    public Git in(Path checkout) {
        return new Git(host, checkout);
    }

    /** In a git directory, for refs and settings. Under {@code safe.bareRepository} git uses one only if it is named. */
    public Git at(Path gitDirectory) {
        return new Git(host, gitDirectory, List.of("--git-dir=" + gitDirectory), Map.of(), false);
    }

    /** For one worktree's HEAD and own refs. It does not stand there, since another command may be removing that directory. */
    public Git ofWorktree(Path admin) {
        return new Git(host, directory, List.of("--git-dir=" + admin), Map.of(), false);
    }

    /** For brief changes to refs and settings: out of Ctrl-C's reach, git finishes, and leaves no lock file behind. */
    public Git shielded() {
        return new Git(host, directory, options, variables, true);
    }

    Git with(Map<String, String> environment) {
        return new Git(host, directory, options, environment, shielded);
    }

    /** Its output, less the last newline. A failure carries git's own message. */
    public String run(String... arguments) {
        return feed("", List.of(arguments));
    }

    public String feed(String input, List<String> arguments) {
        Subprocess.Result result = attempt(input, arguments);
        if (!result.succeeded()) {
            String verb = arguments.stream()
                    .filter(word -> word.matches("[a-z][a-z-]*"))
                    .findFirst()
                    .orElse("");
            throw new Failure(
                    ErrorCode.GIT_FAILED,
                    Failure.listing(
                            "git " + verb + " failed",
                            (result.err() + result.out()).lines().toList()),
                    (directory.toFile().getUsableSpace() < 1 << 20
                                    ? "free some disk space"
                                    : "deal with what git reports")
                            + ", then try again");
        }
        return chomp(result.out());
    }

    /** Its output, or nothing if it failed. */
    public Optional<String> ask(String... arguments) {
        Subprocess.Result result = attempt("", List.of(arguments));
        return result.succeeded() ? Optional.of(chomp(result.out())) : Optional.empty();
    }

    public Subprocess.Result attempt(String input, List<String> arguments) {
        return process(arguments).reading(input).capture();
    }

    Subprocess process(List<String> arguments) {
        List<String> command = new ArrayList<>(shielded ? host.ownSession() : List.of());
        command.add("git");
        command.addAll(options);
        command.addAll(arguments);
        // An index refreshed in passing would fail the user's own git command with a lock error.
        return new Subprocess(host, directory, command)
                .with(Map.of("GIT_OPTIONAL_LOCKS", "0"))
                .with(variables);
    }

    /** Of these names, the objects that exist, as {@code id type}. */
    List<String> existing(Collection<String> names) {
        String input = names.stream().map(name -> name + "\n").collect(Collectors.joining());
        return feed(input, List.of("cat-file", "--batch-check=%(objectname) %(objecttype)"))
                .lines()
                .filter(line -> !line.endsWith(" missing"))
                .toList();
    }

    public List<String> lines(String... arguments) {
        return run(arguments).lines().toList();
    }

    /** The fields of output that was asked for with {@code -z}. */
    public List<String> fields(String... arguments) {
        return split(run(arguments));
    }

    public static List<String> split(String output) {
        return output.isEmpty() ? List.of() : List.of(output.split("\0"));
    }

    public Optional<String> commit(String revision) {
        return ask("rev-parse", "--verify", "--quiet", "--end-of-options", revision + "^{commit}");
    }

    public boolean isAncestor(String ancestor, String descendant) {
        return ancestor.equals(descendant)
                || ask("merge-base", "--is-ancestor", ancestor, descendant).isPresent();
    }

    /** Writes a commit that belongs to no branch; it needs no identity and is never signed. */
    String writeCommit(String tree, Collection<String> parents, String message) {
        StringBuilder commit = new StringBuilder("tree " + tree + "\n");
        parents.forEach(parent -> commit.append("parent ").append(parent).append('\n'));
        String who = "devenv <> " + Instant.now().getEpochSecond() + " +0000\n";
        commit.append("author ")
                .append(who)
                .append("committer ")
                .append(who)
                .append('\n')
                .append(message)
                .append('\n');
        return feed(commit.toString(), List.of("hash-object", "-t", "commit", "-w", "--stdin"));
    }

    public String requireUsableVersion() {
        if (host.which("git").isEmpty()) {
            throw new Failure(ErrorCode.GIT_MISSING, "git is not on the PATH", "install git 2.38 or later");
        }
        String version = ask("version").orElse("git of an unknown version");
        Matcher number = VERSION.matcher(version);
        if (!number.find() || Integer.parseInt(number.group(1)) * 1000 + Integer.parseInt(number.group(2)) < 2038) {
            throw new Failure(ErrorCode.GIT_MISSING, version + " is too old", "install git 2.38 or later");
        }
        return version;
    }

    private static String chomp(String output) {
        return output.endsWith("\n") ? output.substring(0, output.length() - 1) : output;
    }
}

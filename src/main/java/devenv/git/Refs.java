package devenv.git;

import devenv.platform.Task;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The branches of a repository at one moment, read in one call. */
public final class Refs {
    public static final String HEADS = "refs/heads/";
    public static final String REMOTES = "refs/remotes/";

    private record Ref(String commit, String upstream, String target) {}

    private final Map<String, Ref> refs = new LinkedHashMap<>();

    private final Map<String, Set<String>> contained = new ConcurrentHashMap<>();
    private final Map<String, Reflog> logs = new ConcurrentHashMap<>();
    private final Git git;
    private volatile Ancestry ancestry;

    Refs(Git git) {
        this.git = git;
        this.ancestry = new Ancestry(git, Set.of());
        for (String line :
                git.lines("for-each-ref", "--format=%(refname) %(objectname) %(upstream) %(symref)", HEADS, REMOTES)) {
            String[] fields = line.split(" ", -1);
            refs.put(fields[0], new Ref(fields[1], fields[2], fields[3]));
        }
    }

    public static String shortName(String ref) {
        return ref.replaceFirst("^refs/(heads|remotes|tags)/", "");
    }

    public Optional<String> commit(String ref) {
        return Optional.ofNullable(refs.get(ref)).map(Ref::commit);
    }

    public Optional<String> tip(String branch) {
        return commit(HEADS + branch);
    }

    /** Whether a commit's history holds the branch's tip. One call answers for every branch. */
    boolean isIn(String branch, String commit) {
        return contained
                .computeIfAbsent(
                        commit,
                        base -> Set.copyOf(
                                git.lines("for-each-ref", "--format=%(objectname)", "--merged=" + base, HEADS)))
                .contains(tip(branch).orElse(""));
    }

    public Reflog log(String branch) {
        Reflog known = logs.get(branch);
        Reflog log = known != null ? known : Reflog.of(git, HEADS + branch);
        logs.put(branch, log);
        return log;
    }

    /** Reads, in a few calls, what judging these branches against these refs would ask of git for each. */
    public void readAhead(List<String> branches, List<String> bases) {
        List<String> names = branches.stream()
                .map(branch -> HEADS + branch)
                .filter(refs::containsKey)
                .toList();
        Task<Map<String, Reflog>> read = Task.start(() -> Reflog.ofEach(git, names));
        ancestry = new Ancestry(
                git,
                Stream.of(
                                names.stream(),
                                bases.stream(),
                                branches.stream()
                                        .flatMap(branch -> upstream(branch).or(() -> remoteRef(branch)).stream()))
                        .flatMap(some -> some)
                        .flatMap(ref -> commit(ref).stream())
                        .collect(Collectors.toSet()));
        read.join().forEach((ref, log) -> logs.put(branchOf(ref), log));
    }

    public Ancestry ancestry() {
        return ancestry;
    }

    public List<String> branches() {
        return refs.keySet().stream()
                .filter(ref -> ref.startsWith(HEADS))
                .map(Refs::shortName)
                .toList();
    }

    public Optional<String> upstream(String branch) {
        return Optional.ofNullable(refs.get(HEADS + branch)).map(Ref::upstream).filter(refs::containsKey);
    }

    /** The remote-tracking refs, with origin's first. */
    public List<String> remoteRefs() {
        return refs.keySet().stream()
                .filter(ref -> ref.startsWith(REMOTES) && !ref.endsWith("/HEAD"))
                .sorted(Comparator.comparing(ref -> !ref.startsWith(REMOTES + "origin/")))
                .toList();
    }

    /** {@code refs/remotes/origin/a/b} is the branch {@code a/b}. */
    public static String branchOf(String ref) {
        return ref.replaceFirst("^refs/(heads|remotes/[^/]+)/", "");
    }

    public Optional<String> remoteRef(String branch) {
        return remoteRefs().stream().filter(ref -> branchOf(ref).equals(branch)).findFirst();
    }

    /** The full name of a local branch, of {@code origin/branch}, or of a branch that only a remote has. */
    public Optional<String> resolve(String name) {
        return Stream.of(name, HEADS + name, REMOTES + name)
                .filter(refs::containsKey)
                .findFirst()
                .or(() -> remoteRef(name));
    }

    /** A branch here, on its remote, and on the one that a fork came from: the places where a merge into it shows. */
    public List<String> withCounterpart(String name) {
        String branch = resolve(name).map(Refs::branchOf).orElse(name);
        return Stream.of(
                        resolve(name),
                        Optional.of(HEADS + branch),
                        upstream(branch).or(() -> remoteRef(branch)),
                        Optional.of(REMOTES + "origin/" + branch),
                        Optional.of(REMOTES + "upstream/" + branch))
                .flatMap(Optional::stream)
                .filter(ref -> refs.containsKey(ref) && branchOf(ref).equals(branch))
                .distinct()
                .toList();
    }

    /** What the remote calls its default, else a customary name, else the branch that HEAD is on. */
    String defaultBranch(Supplier<String> head) {
        return Optional.ofNullable(refs.get(REMOTES + "origin/HEAD"))
                .map(Ref::target)
                .filter(refs::containsKey)
                .map(Refs::branchOf)
                .or(() -> Stream.of("main", "master", "trunk", "develop")
                        .filter(name -> tip(name).isPresent())
                        .findFirst())
                .orElseGet(head);
    }
}

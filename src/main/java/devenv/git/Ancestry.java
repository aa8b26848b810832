package devenv.git;

import devenv.process.Subprocess;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The history of many tips back to a commit that they all share, read at once so that none needs git processes of its own. */
public final class Ancestry {
    /** Beyond this many commits of a base, git's search by path is cheaper than listing all that they changed. */
    private static final int MAX_DIFFS = 1000;

    /** The commits that each of two lacks. */
    public record Counts(int ahead, int behind) {}

    private final Git git;
    private final List<String> commits = new ArrayList<>();
    private final Map<String, List<String>> parents = new HashMap<>();
    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<String, BitSet> ancestries = new HashMap<>();
    private final Map<String, Set<String>> unsquashed = new ConcurrentHashMap<>();

    /** With no tips, or unrelated ones, it knows nothing, and git is asked about each. */
    Ancestry(Git git, Set<String> tips) {
        this.git = git;
        List<String> search = new ArrayList<>(List.of("merge-base", "--octopus"));
        search.addAll(tips);
        Optional<String> shared = tips.size() < 2 ? Optional.empty() : git.ask(search.toArray(String[]::new));
        if (shared.isEmpty()) {
            return;
        }
        String range = String.join("\n", tips) + "\n^" + shared.get() + "\n";
        Subprocess.Result walk = git.attempt(range, List.of("rev-list", "--parents", "--stdin"));
        if (!walk.succeeded()) {
            return;
        }
        for (String line : walk.out().lines().toList()) {
            List<String> ids = List.of(line.split(" "));
            positions.put(ids.get(0), commits.size());
            commits.add(ids.get(0));
            parents.put(ids.get(0), ids.subList(1, ids.size()));
        }
        tips.forEach(tip -> ancestries.put(tip, ancestryOf(tip)));
    }

    public Counts compare(String tip, String other) {
        if (tip.equals(other)) {
            return new Counts(0, 0);
        }
        if (ancestries.containsKey(tip) && ancestries.containsKey(other)) {
            return new Counts(only(tip, other).size(), only(other, tip).size());
        }
        String[] both = git.ask("rev-list", "--left-right", "--count", tip + "..." + other, "--")
                .orElse("0\t0")
                .split("\t");
        return new Counts(Integer.parseInt(both[0]), Integer.parseInt(both[1]));
    }

    /** Whether the tip is known to change a path that the base has not touched since they parted, as a squash would have. */
    boolean rulesOutSquash(String tip, String base) {
        return ancestries.containsKey(tip)
                && ancestries.containsKey(base)
                && unsquashed.computeIfAbsent(base, this::unsquashedIn).contains(tip);
    }

    private Set<String> unsquashedIn(String base) {
        List<String> forks = new ArrayList<>();
        Map<String, List<String>> missed = new HashMap<>();
        for (String tip : ancestries.keySet()) {
            List<String> behind = only(base, tip);
            forkOf(tip, base).filter(any -> behind.size() <= MAX_DIFFS).ifPresent(fork -> {
                forks.add(tip + " " + fork);
                missed.put(tip, behind);
            });
        }
        Map<String, Set<String>> own = changes(forks);
        Map<String, Set<String>> ofBase = changes(
                missed.values().stream().flatMap(List::stream).distinct().toList());
        Set<String> tips = new HashSet<>();
        missed.forEach((tip, behind) -> {
            Set<String> untouched = new HashSet<>(own.getOrDefault(tip, Set.of()));
            behind.forEach(commit -> untouched.removeAll(ofBase.getOrDefault(commit, Set.of())));
            if (!untouched.isEmpty()) {
                tips.add(tip);
            }
        });
        return tips;
    }

    /** The merge base, where the tip's own commits all grow from one commit of the base. */
    private Optional<String> forkOf(String tip, String base) {
        Set<String> own = new HashSet<>(only(tip, base));
        List<String> roots = own.stream()
                .flatMap(commit -> parents.getOrDefault(commit, List.of()).stream())
                .filter(parent -> !own.contains(parent))
                .distinct()
                .toList();
        return roots.size() == 1 ? Optional.of(roots.get(0)) : Optional.empty();
    }

    /** The paths that commits change. Each line is a commit, and may go on with another to compare it with. */
    private Map<String, Set<String>> changes(Collection<String> lines) {
        Map<String, Set<String>> changes = new HashMap<>();
        String output = lines.isEmpty()
                ? ""
                : git.attempt(
                                String.join("\n", lines) + "\n",
                                List.of("diff-tree", "--stdin", "-r", "-z", "--raw", "--root"))
                        .out();
        Set<String> paths = new HashSet<>();
        for (Iterator<String> fields = Git.split(output).iterator(); fields.hasNext(); ) {
            String field = fields.next();
            if (field.startsWith(":") && fields.hasNext()) {
                paths.add(fields.next());
            } else {
                paths = new HashSet<>();
                changes.put(field, paths);
            }
        }
        return changes;
    }

    private List<String> only(String tip, String other) {
        BitSet rest = new BitSet();
        rest.or(ancestries.getOrDefault(tip, new BitSet()));
        rest.andNot(ancestries.getOrDefault(other, new BitSet()));
        return rest.stream().mapToObj(commits::get).toList();
    }

    private BitSet ancestryOf(String tip) {
        BitSet seen = new BitSet();
        Deque<String> open = new ArrayDeque<>(List.of(tip));
        while (!open.isEmpty()) {
            String commit = open.pop();
            Integer position = positions.get(commit);
            if (position != null && !seen.get(position)) {
                seen.set(position);
                open.addAll(parents.getOrDefault(commit, List.of()));
            }
        }
        return seen;
    }
}

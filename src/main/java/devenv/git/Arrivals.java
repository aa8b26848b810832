package devenv.git;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The commits that came into a worktree from elsewhere: by its checkout, a pull, a reset or a switch. */
public final class Arrivals {
    private static final List<String> MAKING =
            List.of("(pick)", "(reword)", "(edit)", "(squash)", "(fixup)", "(continue)", "commit (merge)");

    /** One that has arrived; {@code summary} is its short id and subject. */
    public record Commit(String id, String committer, String summary) {}

    private final Git git;
    private final Reflog log;

    public Arrivals(Git anyGit, Path checkout) {
        this.git = anyGit.in(checkout);
        this.log = Reflog.of(git, "HEAD");
    }

    /** Whether HEAD has never been anywhere else. */
    public boolean hasStayedAt(String commit) {
        return !log.entries().isEmpty() && log.commits().stream().allMatch(commit::equals);
    }

    /** Every place that the present branch has been, since a rebase would otherwise make anyone's commits look like the user's. */
    public List<String> tips() {
        int lastSwitch = log.entries().size() - 1;
        while (lastSwitch > 0 && !log.entries().get(lastSwitch).isSwitch()) {
            lastSwitch--;
        }
        Reflog branch = git.ask("symbolic-ref", "--quiet", "HEAD")
                .map(ref -> Reflog.of(git, ref))
                .orElse(Reflog.EMPTY);
        return Stream.of(
                        branch.commits(),
                        log.from(lastSwitch).commits(),
                        git.commit("HEAD").stream().toList())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** Those that none of these revisions holds, newest first. */
    public List<Commit> beyond(List<String> known) {
        Set<String> made = log.entries().stream()
                .filter(Arrivals::makesItsCommit)
                .map(Reflog.Entry::commit)
                .collect(Collectors.toSet());
        String revisions = Stream.concat(tips().stream(), known.stream().map(revision -> "^" + revision))
                .map(line -> line + "\n")
                .collect(Collectors.joining());
        return git.feed(
                        revisions,
                        List.of(
                                "log",
                                "--ignore-missing",
                                "--stdin",
                                "--no-show-signature",
                                "--format=%H%x00%ce%x00%h %s"))
                .lines()
                .map(line -> line.split("\0", 3))
                .filter(fields -> fields.length == 3 && !made.contains(fields[0]))
                .map(fields -> new Commit(fields[0], fields[1], fields[2]))
                .toList();
    }

    /** Only what comes before the first colon is git's own word; the rest may be a commit's subject. */
    private static boolean makesItsCommit(Reflog.Entry entry) {
        String[] parts = entry.message().split(": ", 2);
        boolean fastForward = entry.message().equals("cherry-pick: fast-forward");
        return !fastForward
                && (entry.isAuthoring()
                        || MAKING.stream().anyMatch(parts[0]::endsWith)
                        || (parts[0].matches("(merge|pull)\\b.*")
                                && parts.length > 1
                                && parts[1].startsWith("Merge made by")));
    }
}

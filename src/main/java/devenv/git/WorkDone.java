package devenv.git;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the work that was done in a worktree went, as the reflog of its HEAD tells. */
public final class WorkDone {
    private static final Pattern SWITCH = Pattern.compile("checkout: moving from (\\S++) to \\S++");

    /**
     * A branch that had work when the worktree switched away from it.
     *
     * @param name a commit's id, if the work was on no branch
     * @param continued whether the next branch began at the same commit, as after {@code git switch -c}
     */
    record Left(String name, String commit, boolean continued) {}

    private final List<Left> left = new ArrayList<>();
    private final Set<String> authored = new HashSet<>();

    public WorkDone(Git git, @Nullable Worktree worktree) {
        this(worktree == null ? Reflog.EMPTY : Reflog.of(git.ofWorktree(worktree.admin()), "HEAD"));
    }

    private WorkDone(Reflog log) {
        String at = null;
        boolean worked = false;
        boolean first = true;
        for (Reflog.Entry entry : log.entries()) {
            Matcher change = SWITCH.matcher(entry.message());
            if (at != null && change.matches()) {
                String name = change.group(1);
                boolean continued = entry.commit().equals(at);
                // The branch that it was made for may have had its work before.
                if (worked || (first && !name.equals(at))) {
                    left.add(new Left(name, at, continued));
                    worked = continued;
                }
                first = false;
            }
            if (entry.isAuthoring()) {
                worked = true;
                authored.add(entry.commit());
            }
            at = entry.commit();
        }
    }

    /** The commits that were made here. */
    Set<String> authored() {
        return authored;
    }

    /** The tips of work that was done on no branch, and then left. */
    public List<String> leftDetached() {
        return left.stream()
                .filter(one -> one.name().equals(one.commit()))
                .map(Left::commit)
                .toList();
    }

    List<Left> left() {
        return left;
    }
}

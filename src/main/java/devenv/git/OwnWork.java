package devenv.git;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Replays a branch's reflog, which tells a commit from a catch-up, to find its last commit of its own. */
final class OwnWork {
    private static final Pattern REBASES = Pattern.compile("(?:\\(finish\\)|finished): \\S++ onto (\\p{XDigit}++)$");
    private static final List<String> CATCH_UPS =
            List.of("merge", "pull", "fetch", "rebase", "commit (merge)", "Branch:");

    private OwnWork() {}

    /** @param known a commit that is the branch's own, though its reflog does not show it being made */
    static Optional<String> latest(Repository repository, String branch, @Nullable String known) {
        List<Reflog.Entry> entries = repository.refs().log(branch).entries();
        Set<String> own = new HashSet<>();
        String latest = entries.isEmpty() ? known : null;
        for (Reflog.Entry entry : entries) {
            String commit = entry.commit();
            if (commit.equals(known) || own.contains(commit) || entry.isAuthoring()) {
                latest = commit;
            } else if (entry.message().startsWith("reset:") || entry.message().startsWith("branch:")) {
                latest = null;
            } else if (latest != null && rewrites(repository.git(), entry, own)) {
                latest = commit;
            }
            Optional.ofNullable(latest).ifPresent(own::add);
        }
        return Optional.ofNullable(latest);
    }

    /** Whether it put the branch's work into new commits. Any tool that does so, as {@code git history}, keeps their authorship. */
    private static boolean rewrites(Git git, Reflog.Entry entry, Set<String> own) {
        Matcher rebase = REBASES.matcher(entry.message());
        if (rebase.find()) {
            return !rebase.group(1).equals(entry.commit());
        }
        return !entry.message().isEmpty()
                && CATCH_UPS.stream().noneMatch(entry.message()::startsWith)
                && authorship(git, own).containsAll(authorship(git, Set.of(entry.commit())));
    }

    private static List<String> authorship(Git git, Set<String> commits) {
        return git.feed(
                        String.join("\n", commits) + "\n",
                        List.of("log", "--stdin", "--no-walk", "--no-show-signature", "--format=%at %ae"))
                .lines()
                .toList();
    }
}

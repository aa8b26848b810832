package devenv.git;

import devenv.platform.Disk;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Replays a branch's reflog, which tells a commit from a catch-up, to find its last commit of its own. */
final class OwnWork {
    private static final Pattern COMMITS =
            Pattern.compile("(commit( \\((amend|initial|cherry-pick)\\))?|cherry-pick|revert|am):.*", Pattern.DOTALL);
    private static final Pattern REBASES = Pattern.compile(".*(?:\\(finish\\)|finished): \\S+ onto (\\p{XDigit}+)");

    private OwnWork() {}

    /** @param known a commit that was already the branch's own when devenv met it */
    static Optional<String> latest(Repository repository, String branch, @Nullable String known) {
        List<String[]> entries = entries(repository, branch);
        Set<String> own = new HashSet<>();
        String latest = entries.isEmpty() ? known : null;
        for (String[] entry : entries) {
            String commit = entry[0];
            String message = entry[1];
            Matcher rebase = REBASES.matcher(message);
            boolean carriedOver =
                    latest != null && rebase.matches() && !rebase.group(1).equals(commit);
            if (commit.equals(known)
                    || own.contains(commit)
                    || carriedOver
                    || COMMITS.matcher(message).matches()) {
                own.add(commit);
                latest = commit;
            } else if (message.startsWith("reset:") || message.startsWith("branch:")) {
                latest = null;
            }
        }
        return Optional.ofNullable(latest);
    }

    /** Each entry's commit and message, oldest first. */
    private static List<String[]> entries(Repository repository, String branch) {
        List<String[]> entries = new ArrayList<>();
        Optional<String> file = Disk.read(repository.commonDirectory().resolve("logs/" + Refs.HEADS + branch));
        if (file.isPresent()) {
            // Reading the file saves a process for each worktree.
            for (String line : file.get().split("\n")) {
                String[] fields = line.split(" ", 3);
                if (fields.length == 3) {
                    entries.add(new String[] {fields[1], line.substring(line.indexOf('\t') + 1)});
                }
            }
            return entries;
        }
        String log = repository
                .git()
                .ask("log", "-g", "--no-show-signature", "--format=%H %gs", Refs.HEADS + branch, "--")
                .orElse("");
        log.lines().forEach(line -> entries.add(0, (line + " ").split(" ", 2)));
        entries.forEach(entry -> entry[1] = entry[1].strip());
        return entries;
    }
}

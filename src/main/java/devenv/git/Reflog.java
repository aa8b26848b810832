package devenv.git;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a branch or a worktree's HEAD has pointed at, oldest first. Git reads and writes it, whatever its ref storage. */
public record Reflog(List<Entry> entries) {
    /**
     * One move of the ref.
     *
     * @param time in seconds, followed by the zone
     */
    public record Entry(String commit, String name, String email, String time, String message) {
        private static final List<String> AUTHORING = List.of(
                "commit:",
                "commit (amend):",
                "commit (initial):",
                "commit (cherry-pick):",
                "cherry-pick:",
                "revert:",
                "am:");

        /** Whether the user made a commit of new work, which a merge or a rebase does not. */
        boolean isAuthoring() {
            return AUTHORING.stream().anyMatch(message::startsWith);
        }

        boolean isSwitch() {
            return message.startsWith("checkout: moving from ");
        }

        long seconds() {
            return Long.parseLong(time.substring(0, time.indexOf(' ')));
        }
    }

    public static final Reflog EMPTY = new Reflog(List.of());

    /** A line of the form in which the trash keeps a log: the old and new commit, who, when, and why. */
    private static final Pattern LINE = Pattern.compile(
            "\\p{XDigit}++ (\\p{XDigit}++) ([^<]*+)<([^>]*+)> (\\d{1,18} [+-]\\d++)\\t?(.*+)", Pattern.DOTALL);

    public static Reflog of(Git git, String ref) {
        return ofEach(git, List.of(ref)).values().stream().findFirst().orElse(EMPTY);
    }

    /** By the full name of their refs. One that has no entries is left out. */
    static Map<String, Reflog> ofEach(Git git, List<String> refs) {
        List<String> command = new ArrayList<>(
                List.of("log", "-g", "--no-show-signature", "--date=raw", "--format=%H%x00%gn%x00%ge%x00%gD%x00%gs"));
        command.addAll(refs);
        command.add("--");
        String log =
                refs.isEmpty() ? "" : git.ask(command.toArray(String[]::new)).orElse("");
        List<String> lines = Arrays.asList(log.split("\n"));
        Collections.reverse(lines);
        Map<String, Reflog> logs = new HashMap<>();
        for (String line : lines) {
            String[] fields = line.split("\0", -1);
            if (fields.length == 5 && fields[3].endsWith("}")) {
                int brace = fields[3].lastIndexOf("@{");
                String time = fields[3].substring(brace + 2, fields[3].length() - 1);
                logs.computeIfAbsent(fields[3].substring(0, brace), ref -> new Reflog(new ArrayList<>()))
                        .entries
                        .add(new Entry(fields[0], fields[1], fields[2], time, fields[4]));
            }
        }
        return logs;
    }

    /** Reads what {@link #text} wrote, passing over any damaged line. */
    public static Reflog parse(String text) {
        return new Reflog(Arrays.stream(text.split("\n"))
                .map(LINE::matcher)
                .filter(Matcher::matches)
                .map(line ->
                        new Entry(line.group(1), line.group(2).strip(), line.group(3), line.group(4), line.group(5)))
                .toList());
    }

    public String text() {
        StringBuilder text = new StringBuilder();
        String before =
                entries.isEmpty() ? "" : "0".repeat(entries.get(0).commit.length());
        for (Entry entry : entries) {
            text.append(before + " " + entry.commit + " " + entry.name + " <" + entry.email + "> " + entry.time + "\t"
                    + entry.message + "\n");
            before = entry.commit;
        }
        return text.toString();
    }

    /** The entries that can be written again: their commit still exists, and differs from the one before. */
    Reflog replayable(Git git) {
        Set<String> existing = Set.copyOf(git.existing(commits()));
        List<Entry> moves = new ArrayList<>();
        for (Entry entry : entries) {
            if (existing.contains(entry.commit + " commit")
                    && (moves.isEmpty() || !moves.get(moves.size() - 1).commit.equals(entry.commit))) {
                moves.add(entry);
            }
        }
        return new Reflog(moves);
    }

    Reflog from(int index) {
        return new Reflog(entries.subList(Math.max(0, index), entries.size()));
    }

    List<String> commits() {
        return entries.stream().map(Entry::commit).toList();
    }

    /** Moves the ref through each entry, under the name and time that the entry had. One that git refuses is left out. */
    void replay(Git git, String ref) {
        for (Entry entry : entries) {
            List<String> command = new ArrayList<>(List.of("update-ref", "--create-reflog", "--no-deref"));
            command.addAll(entry.message.isBlank() ? List.of() : List.of("-m", entry.message));
            command.addAll(List.of(ref, entry.commit));
            git.shielded()
                    .with(Map.of(
                            "GIT_COMMITTER_NAME", entry.name,
                            "GIT_COMMITTER_EMAIL", entry.email,
                            "GIT_COMMITTER_DATE", "@" + entry.time))
                    .attempt("", command);
        }
    }
}

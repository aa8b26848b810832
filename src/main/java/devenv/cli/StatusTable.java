package devenv.cli;

import static java.util.Objects.requireNonNullElse;

import devenv.git.Worktree;
import devenv.inspect.Status;
import devenv.state.WorktreeRecord;
import devenv.text.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The dashboard in 80 columns: a row for each worktree, and its details below. */
final class StatusTable {
    private static final int WIDTH = 80;
    private static final int STATE_AND_URL = 8 + 2 + "http://localhost:20000 up".length();
    private static final String INDENT = "      ";

    private StatusTable() {}

    static String text(List<Status> statuses) {
        int room = WIDTH - STATE_AND_URL - 6;
        int ids = Math.min(
                room - 12,
                statuses.stream()
                        .mapToInt(status -> status.checkout().id().length())
                        .max()
                        .orElse(0));
        int branches = Math.min(
                room - ids,
                Math.max(
                        6,
                        statuses.stream()
                                .mapToInt(status -> branchOf(status).length())
                                .max()
                                .orElse(0)));
        List<String> lines =
                new ArrayList<>(List.of("  " + cell("ID", ids) + cell("BRANCH", branches) + cell("STATE", 8) + "URL"));
        for (Status status : statuses) {
            WorktreeRecord record = status.checkout().record();
            String url = record == null || record.port() == 0 ? "-" : record.url() + (status.answers() ? " up" : "");
            lines.add((status.current() ? "* " : "  ")
                    + cell(status.checkout().id(), ids)
                    + cell(branchOf(status), branches)
                    + cell(status.state(), 8)
                    + url);
            lines.addAll(wrapped(String.join("; ", details(status))));
            status.warnings().forEach(warning -> lines.addAll(wrapped("! " + warning)));
        }
        return String.join("\n", lines);
    }

    static List<String> details(Status status) {
        List<String> details = new ArrayList<>();
        Worktree worktree = status.checkout().worktree();
        if (worktree != null && worktree.lock() != null) {
            details.add("locked");
        }
        if (!status.checkout().identity().isMain()) {
            details.add(status.verdict().reason());
        }
        Stream.of(status.base(), status.remote())
                .flatMap(Stream::ofNullable)
                .filter(distance -> distance.ahead() + distance.behind() > 0)
                .forEach(distance ->
                        details.add("+" + distance.ahead() + " -" + distance.behind() + " " + distance.ref()));
        Optional.ofNullable(status.databaseBytes())
                .ifPresent(bytes -> details.add("database " + Printable.size(bytes)));
        Optional.ofNullable(status.pendingMigrations())
                .filter(count -> count > 0)
                .ifPresent(count -> details.add(Printable.count(count, "pending migration")));
        if (status.checkout().record() == null) {
            details.add("no environment yet");
        }
        return details;
    }

    private static String branchOf(Status status) {
        return requireNonNullElse(status.checkout().branch(), "(detached)");
    }

    private static String cell(String text, int width) {
        return (text.length() > width ? text.substring(0, width - 1) + "~" : text + " ".repeat(width - text.length()))
                + "  ";
    }

    private static List<String> wrapped(String text) {
        int room = WIDTH - INDENT.length();
        return Pattern.compile("\\S.{0," + (room - 1) + "}(?=\\s|$)|\\S{" + room + "}")
                .matcher(text)
                .results()
                .map(line -> INDENT + line.group())
                .toList();
    }
}

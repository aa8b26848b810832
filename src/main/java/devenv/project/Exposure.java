package devenv.project;

import java.util.List;

/**
 * State that the worktree does not have to itself, whatever devenv writes.
 *
 * @param kind what reports call it, such as {@code port} or {@code compose}
 * @param certain whether it is known to be shared; otherwise devenv cannot tell
 * @param names the further words by which {@code [isolation] share} accepts it
 */
public record Exposure(String kind, boolean certain, String source, String message, String fix, List<String> names) {
    static Exposure ofPort(String source, String message, String fix) {
        return new Exposure("port", true, source, message, fix, List.of());
    }
}

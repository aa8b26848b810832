package devenv.provision;

import static java.util.Objects.requireNonNullElse;

import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what still leads out of a worktree after its env files have been rendered. */
final class StrayAddresses {
    private static final Pattern ASSIGNMENT = Pattern.compile("(?m)^[ \\t]*(?:export[ \\t]+)?(\\w+)[ \\t]*=(.*)$");
    private static final Pattern LOCAL_DATABASE = Pattern.compile(
            "postgres[\\w+]*://(?:.*@)?(?:localhost|127\\.0\\.0\\.1|\\[::1])(?::\\d+)?/([\\w.-]+)|\\bdbname=([\\w.-]+)");

    private StrayAddresses() {}

    /** @param texts the env files, by name */
    static List<String> in(WorktreeRecord record, Map<String, String> texts, Map<String, String> ours) {
        List<String> warnings = new ArrayList<>();
        Set<String> own =
                record.databasesInUse().stream().map(DatabaseRecord::name).collect(Collectors.toSet());
        texts.forEach((name, text) -> ASSIGNMENT.matcher(text).results().forEach(line -> {
            String key = line.group(1);
            String value = line.group(2);
            if (name.endsWith(".envrc")
                    && ours.containsKey(key)
                    && !value.contains("$")
                    && !value.contains(ours.get(key))) {
                warnings.add(name + " sets " + key
                        + ", which with direnv wins over this worktree's; end it with: eval \"$(git devenv env)\"");
            } else if (!own.isEmpty()
                    && LOCAL_DATABASE
                            .matcher(value)
                            .results()
                            .anyMatch(found -> !own.contains(requireNonNullElse(found.group(1), found.group(2))))) {
                warnings.add(
                        key + " in " + name
                                + " names a database that worktrees share; to give each its own, set it under [env] with {{ db.* }}");
            }
        }));
        return warnings;
    }
}

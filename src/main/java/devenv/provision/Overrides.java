package devenv.provision;

import devenv.envfile.EnvFile;
import devenv.platform.Reporter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** A tracked env file cannot be edited, so the values in it that mean main are overridden from a stronger one. */
final class Overrides {
    private final Map<String, EnvFile> files;
    private final Predicate<String> isTracked;
    private final Set<String> keys = new LinkedHashSet<>();
    private final Map<String, String> unwritten = new LinkedHashMap<>();

    /**
     * @param files the weakest first
     * @param moved gives the file as it would be if it could be edited
     */
    Overrides(Map<String, EnvFile> files, Predicate<String> isTracked, UnaryOperator<EnvFile> moved) {
        this.files = files;
        this.isTracked = isTracked;
        files.forEach((name, file) -> {
            unwritten.keySet().removeAll(file.values().keySet());
            if (isTracked.test(name)) {
                Map<String, String> changed = moved.apply(file).literalValues();
                changed.entrySet().removeAll(file.values().entrySet());
                unwritten.putAll(changed);
                keys.addAll(changed.keySet());
            }
        });
    }

    /** Those that no stronger file has yet. */
    Map<String, String> unwritten() {
        return unwritten;
    }

    /** All of them, for an app that reads the tracked file alone. */
    Map<String, String> asVariables() {
        Map<String, String> variables = AppEnv.of(files.values()).expanded();
        variables.keySet().retainAll(keys);
        variables.putAll(unwritten);
        return variables;
    }

    /** Where values are written: the first file; and, if a tracked one would have its way, the next local one above that. */
    List<String> targets(List<String> names, Set<String> ours, UnaryOperator<String> pathOf, Reporter reporter) {
        List<String> targets = new ArrayList<>(names.stream().limit(1).toList());
        for (int i = names.size() - 1; i >= 0; i--) {
            EnvFile file = files.get(names.get(i));
            if (file != null
                    && isTracked.test(names.get(i))
                    && (i == 0 || sets(file, ours) || sets(file, unwritten.keySet()))) {
                String blocked = pathOf.apply(names.get(i));
                names.stream()
                        .skip(i + 1L)
                        .filter(name -> name.endsWith(".local") && !isTracked.test(name))
                        .findFirst()
                        .ifPresentOrElse(
                                targets::add,
                                () -> reporter.warn(blocked
                                        + " is tracked and this stack has no file that overrides it, so only `devenv run` and"
                                        + " `devenv exec` are isolated; untrack it with `git rm --cached " + blocked
                                        + "`"));
                break;
            }
        }
        return targets;
    }

    private static boolean sets(EnvFile file, Set<String> keys) {
        return !Collections.disjoint(file.values().keySet(), keys);
    }
}

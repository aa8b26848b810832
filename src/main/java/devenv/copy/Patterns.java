package devenv.copy;

import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.eclipse.jgit.ignore.FastIgnoreRule;

/** Patterns in gitignore syntax, of which the last to match decides. */
public final class Patterns {
    private final List<FastIgnoreRule> rules = new ArrayList<>();
    private final List<String> lines;

    public Patterns(List<String> lines) {
        this.lines = lines.stream()
                .map(line -> line.endsWith("\\ ") ? line.stripLeading() : line.strip())
                .toList();
        this.lines.stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(FastIgnoreRule::new)
                .forEach(rules::add);
    }

    /** The same pattern, for an app in a subdirectory. */
    public static String below(String directory, String pattern) {
        if (directory.isEmpty()) {
            return pattern;
        }
        String body = pattern.replaceFirst("^!", "");
        boolean anchored = body.replaceFirst("/$", "").contains("/");
        return (body.equals(pattern) ? "/" : "!/")
                + directory
                + (anchored ? "/" : "/**/")
                + body.replaceFirst("^/", "");
    }

    /** Whether a path or a directory above it is selected. A directory's path ends in a slash. */
    boolean match(String path) {
        boolean directory = path.endsWith("/");
        String name = directory ? path.substring(0, path.length() - 1) : path;
        for (int i = rules.size() - 1; i >= 0; i--) {
            if (rules.get(i).isMatch(name, directory)) {
                return rules.get(i).getResult();
            }
        }
        return false;
    }

    /** A quick test of a file's own name, which passes at least those that a pattern could end in. */
    Predicate<String> nameFilter() {
        List<String> endings = lines.stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(line -> line.replaceFirst("/$", "").replaceFirst("^.*[/*?\\]\\\\!]", ""))
                .toList();
        return name -> {
            for (String ending : endings) {
                if (name.endsWith(ending)) {
                    return true;
                }
            }
            return false;
        };
    }

    /** Whether a pattern spells out a path into the directory. A bare name never opens an ignored directory. */
    boolean reachInto(String directory) {
        String[] segments = directory.split("/");
        for (String line : lines) {
            String[] parts = line.replaceFirst("^!?/?", "").split("/");
            int same = 0;
            while (same < segments.length
                    && same < parts.length
                    && !parts[same].equals("**")
                    && Wildcard.matches(parts[same], segments[same])) {
                same++;
            }
            if (same > 0 && same < parts.length && (same == segments.length || parts[same].equals("**"))) {
                return true;
            }
        }
        return false;
    }
}

package devenv.copy;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.eclipse.jgit.ignore.FastIgnoreRule;

/** Patterns in gitignore syntax, of which the last to match decides. */
public final class Patterns {
    /** @param outline the same pattern with every wildcard a star, which any path that it matches must match too */
    private record Rule(String line, FastIgnoreRule exact, String outline) {
        private static final Pattern WILD = Pattern.compile("^!|[*?/]|[\\[\\\\].*+", Pattern.DOTALL);
        private static final int MAX_STARS = 6;

        Rule(String line) {
            this(line, new FastIgnoreRule(line), "*" + WILD.matcher(line).replaceAll("*") + "*");
        }

        /** JGit backtracks, which takes for ever where many stars almost match. The outline turns most paths away first. */
        boolean matches(String name, boolean directory) {
            if (!Wildcard.matches(outline, name)) {
                return false;
            }
            if (line.split("\\*++", -1).length - 1 > MAX_STARS) {
                throw new Failure(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the pattern `" + line + "` has more than " + MAX_STARS + " stars",
                        "simplify it, under [files] or in .worktreeinclude");
            }
            return exact.isMatch(name, directory);
        }
    }

    private final List<Rule> rules = new ArrayList<>();
    private final List<String> lines;
    private final List<String> opening;

    public Patterns(List<String> lines) {
        this(lines, List.of());
    }

    /**
     * With some that stand for bare names.
     *
     * @param bare those of the lines that stand for a bare name {@link #below} a directory, and so open no ignored one
     */
    public Patterns(List<String> lines, List<String> bare) {
        this.lines = lines.stream()
                .map(line -> line.endsWith("\\ ") ? line.stripLeading() : line.strip())
                .toList();
        this.lines.stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(Rule::new)
                .forEach(rules::add);
        this.opening = this.lines.stream().filter(line -> !bare.contains(line)).toList();
    }

    /** The same pattern, for an app in a subdirectory. */
    public static String below(String directory, String pattern) {
        if (directory.isEmpty()) {
            return pattern;
        }
        String body = pattern.replaceFirst("^!", "");

        return (body.equals(pattern) ? "/" : "!/")
                + directory
                + (isAnchored(pattern) ? "/" : "/**/")
                + body.replaceFirst("^/", "");
    }

    /** Whether it spells out a path, where a bare name matches at any depth. */
    public static boolean isAnchored(String pattern) {
        return pattern.replaceFirst("/$", "").contains("/");
    }

    /** Whether a path or a directory above it is selected. A directory's path ends in a slash. */
    public boolean match(String path) {
        boolean directory = path.endsWith("/");
        String name = directory ? path.substring(0, path.length() - 1) : path;
        for (int i = rules.size() - 1; i >= 0; i--) {
            if (rules.get(i).matches(name, directory)) {
                return rules.get(i).exact.getResult();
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
        return reachInto(directory, opening);
    }

    /** Whether a directory is selected with all that it holds. */
    boolean matchWhole(String directory) {
        return match(directory)
                && !reachInto(
                        directory,
                        lines.stream().filter(line -> line.startsWith("!")).toList());
    }

    private static boolean reachInto(String directory, List<String> lines) {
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

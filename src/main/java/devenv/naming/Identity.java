package devenv.naming;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.text.Digest;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a worktree is called, before any template shapes its directory and branch.
 *
 * @param label the id as it is written in a branch, where a tracker's key keeps its capitals
 */
public record Identity(
        String id,
        String label,
        @Nullable String issue,
        @Nullable String type,
        @Nullable String slug) {
    public static final Identity MAIN = new Identity("main", "main", null, null, null);

    private static final Pattern ISSUE = Pattern.compile("#?(?:([A-Za-z][A-Za-z0-9_]*)-)?0*(\\d{1,18})");
    private static final int MAX_SLUG = 60;

    /** Reads {@code 42 feat [slug…]}, {@code feat slug…} or a name such as {@code neo-42-feat}. */
    public static Identity parse(List<String> words, String project, List<String> types) {
        String first = words.get(0).strip();
        Optional<String> leadingType = typeOf(first, types);
        if (leadingType.isPresent() && words.size() == 2 && words.get(1).matches("#?\\d{1,18}")) {
            return parse(List.of(words.get(1), first), project, types);
        }
        if (leadingType.isPresent()) {
            String slug = slug(words.subList(1, words.size()));
            if (slug == null) {
                throw badName("`" + first + "` needs an issue before it or a slug after it", "");
            }
            String id = Digest.brief(leadingType.get(), slug) + "-" + leadingType.get();
            return new Identity(id, id, null, leadingType.get(), slug);
        }
        Optional<Identity> named = ofName(first, project, types);
        if (named.isPresent()) {
            String slug = slug(words.subList(1, words.size()));
            return slug == null ? named.get() : named.get().withSlug(slug);
        }
        String issue = issueOf(first)
                .orElseThrow(() ->
                        badName("`" + first + "` is neither an issue nor a type", Nearest.suggestion(first, types)));
        String choices = "types are " + String.join(", ", types) + "; ";
        if (words.size() < 2) {
            throw badName("issue " + issue + " needs a type", choices);
        }
        String type = typeOf(words.get(1), types)
                .orElseThrow(() -> badName(
                        "unknown type `" + words.get(1) + "`", Nearest.suggestion(words.get(1), types) + choices));
        return of(issue, type, slug(words.subList(2, words.size())));
    }

    /** Recognises {@code neo-42-feat}, {@code 42-feat} and {@code 42-feat/slug}. */
    public static Optional<Identity> ofName(String name, String project, List<String> types) {
        int slash = name.indexOf('/');
        String head = slash < 0 ? name : name.substring(0, slash);
        String slug = slash < 0 ? null : slug(List.of(name.substring(slash + 1)));
        for (String candidate : List.of(withoutProject(head, project), head)) {
            for (String type : types) {
                int dash = candidate.length() - type.length() - 1;
                if (candidate.regionMatches(true, dash, "-" + type, 0, type.length() + 1)) {
                    Optional<String> issue = issueOf(candidate.substring(0, dash));
                    if (issue.isPresent()) {
                        return Optional.of(of(issue.get(), type, slug));
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** The identity of a branch or directory with any name at all. */
    public static Identity ofAnyName(String name, String project, List<String> types) {
        return ofName(name, project, types).orElseGet(() -> {
            String slug = slug(List.of(withoutProject(name, project)));
            String id = slug == null || slug.equals(MAIN.id) ? "wt-" + Digest.brief(name) : slug;
            return new Identity(id, id, null, null, null);
        });
    }

    /** {@code #042} is issue 42, and {@code jira-7} is JIRA-7. */
    public static Optional<String> issueOf(String word) {
        Matcher issue = ISSUE.matcher(word);
        if (!issue.matches()) {
            return Optional.empty();
        }
        return Optional.of(
                (issue.group(1) == null ? "" : issue.group(1).toUpperCase(Locale.ROOT) + "-") + issue.group(2));
    }

    /** Words in any script, lower-cased and joined by hyphens. */
    public static @Nullable String slug(List<String> words) {
        String slug = Normalizer.normalize(String.join(" ", words).toLowerCase(Locale.ROOT), Normalizer.Form.NFC)
                .replaceAll("['\u2019]", "")
                .replaceAll("[^\\p{L}\\p{M}\\p{N}_]+", "-")
                .replaceAll("^-", "");
        if (slug.codePointCount(0, slug.length()) > MAX_SLUG) {
            slug = slug.substring(0, slug.offsetByCodePoints(0, MAX_SLUG));
        }
        slug = slug.replaceAll("-$", "");
        return slug.isEmpty() ? null : slug;
    }

    public Optional<Long> issueNumber() {
        return Optional.ofNullable(issue).map(text -> Long.valueOf(text.substring(text.indexOf('-') + 1)));
    }

    public boolean isMain() {
        return id.equals(MAIN.id);
    }

    public String name(String project) {
        return isMain() ? project : project + "-" + id;
    }

    public String suffix() {
        return isMain() ? "" : "_wt_" + id;
    }

    /** The branch, where no template is configured. */
    public String defaultBranch() {
        return (issue == null && type != null ? type : label) + (slug == null ? "" : "/" + slug);
    }

    /** The same identity under another id, for when this one is taken. */
    public Identity distinguishedBy(String detail) {
        return new Identity(id + "-" + Digest.brief(detail), label, issue, type, slug);
    }

    public Identity withSlug(String other) {
        return new Identity(id, label, issue, type, other);
    }

    private static Identity of(String issue, String type, @Nullable String slug) {
        String label = issue + "-" + type;
        return new Identity(label.toLowerCase(Locale.ROOT), label, issue, type, slug);
    }

    private static Optional<String> typeOf(String word, List<String> types) {
        return types.stream().filter(word.strip()::equalsIgnoreCase).findFirst();
    }

    private static String withoutProject(String name, String project) {
        return name.regionMatches(true, 0, project + "-", 0, project.length() + 1)
                ? name.substring(project.length() + 1)
                : name;
    }

    private static Failure badName(String problem, String advice) {
        return new Failure(
                ErrorCode.BAD_NAME,
                problem,
                advice + "try `devenv up 42 feat`, `devenv up feat new-thing` or `devenv up --branch NAME`");
    }
}

package devenv.document;

import devenv.address.Setting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Maven POM as a build with no options sees it: with the profiles that are active by default. */
public record Pom(Document document) {
    private static final String ACTIVE = ".activation.activeByDefault";
    private static final Pattern TOKEN = Pattern.compile("@([\\w.-]{1,100})@");

    /** The POM itself, and then each of those profiles, which hold the same elements. */
    public List<Document> parts() {
        List<Document> parts = new ArrayList<>(List.of(document));
        document.matching("profiles.profile*" + ACTIVE).stream()
                .filter(flag -> flag.value().equals("true"))
                .limit(20)
                .map(flag -> document.within(flag.key().replace(ACTIVE, "")))
                .forEach(settings -> parts.add(new Document(document.file(), settings)));
        return parts;
    }

    /** A resource as the build copies it, with each <code>@name@</code> that the POM defines filled in. */
    String filter(String resource) {
        Map<String, String> properties = new HashMap<>();
        parts().forEach(part -> part.within("properties").forEach(one -> properties.put(one.key(), one.value())));
        Placeholders placeholders = new Placeholders(Map.of(), properties);
        return TOKEN.matcher(resource).replaceAll(token -> {
            String value = properties.getOrDefault(token.group(1), token.group());
            // An element with no text is not read, so a property that seems to be undefined is an empty one.
            return Matcher.quoteReplacement(placeholders
                    .resolve(Setting.fixed("", value, "", 0))
                    .value()
                    .replaceAll("\\$\\{[\\w.-]{1,100}}|\n", ""));
        });
    }

    static boolean wouldFilter(String resource) {
        return resource.indexOf('@') >= 0 && TOKEN.matcher(resource).find();
    }
}

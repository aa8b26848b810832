package devenv.document;

import devenv.address.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The settings that Spring Boot or Quarkus would see in development: every file, import and active profile, in order. */
public final class ApplicationProperties {
    public static final String RESOURCES = "src/main/resources/";
    private static final List<String> PLACES = List.of(RESOURCES, RESOURCES + "config/", "", "config/");
    private static final int MAX_IMPORTS = 20;

    private final Function<String, Optional<String>> files;
    private final UnaryOperator<String> shown;
    private final Map<String, String> variables;
    private final Set<String> imported = new HashSet<>();

    private ApplicationProperties(
            Function<String, Optional<String>> files, UnaryOperator<String> shown, Map<String, String> variables) {
        this.shown = shown;
        this.files = files;
        this.variables = variables;
    }

    /**
     * The settings that the app would see in development.
     *
     * @param files a file's text, by its path from the app's directory
     * @param shown what to call that file in a message
     */
    public static Document read(
            Function<String, Optional<String>> files, UnaryOperator<String> shown, Map<String, String> variables) {
        return new ApplicationProperties(files, shown, variables).read();
    }

    /** The variable that overrides a property. */
    public static String variableOf(String key) {
        return key.replaceAll("[^A-Za-z0-9]", "_").toUpperCase(Locale.ROOT);
    }

    private Document read() {
        List<Document> documents = named("application");
        Map<String, Setting> settings = new LinkedHashMap<>();
        documents.stream()
                .filter(document -> profilesOf(document).isEmpty())
                .forEach(document -> add(document, settings));
        if (documents.isEmpty()) {
            return new Document("", List.of());
        }
        Set<String> active = activeProfiles(resolved(settings).values());
        active.forEach(profile -> documents.addAll(named("application-" + profile)));
        for (Document document : documents) {
            if (profilesOf(document).isEmpty()
                    || profilesOf(document).stream()
                            .anyMatch(name -> name.startsWith("!") != active.contains(name.replace("!", "")))) {
                add(document, settings);
            }
        }
        // Quarkus marks a profile's values by a prefix.
        for (Setting setting : List.copyOf(settings.values())) {
            if (setting.key().startsWith("%dev.")) {
                settings.put(
                        setting.key().substring(5),
                        setting.withKey(setting.key().substring(5)));
            }
        }
        settings.keySet().removeIf(key -> key.startsWith("%"));
        return resolved(settings);
    }

    private Set<String> activeProfiles(Map<String, String> settings) {
        List<String> names = new ArrayList<>(names(settings.getOrDefault("spring.profiles.include", "")));
        names.addAll(names(
                variables.getOrDefault("SPRING_PROFILES_ACTIVE", settings.getOrDefault("spring.profiles.active", ""))));
        Deque<String> waiting = new ArrayDeque<>(
                names.isEmpty() ? names(settings.getOrDefault("spring.profiles.default", "default")) : names);
        Set<String> active = new LinkedHashSet<>();
        while (!waiting.isEmpty()) {
            String profile = waiting.pop();
            if (active.add(profile)) {
                List<String> members =
                        new ArrayList<>(names(settings.getOrDefault("spring.profiles.group." + profile, "")));
                Collections.reverse(members);
                members.forEach(waiting::push);
            }
        }
        return active;
    }

    private Document resolved(Map<String, Setting> settings) {
        Map<String, String> values = new HashMap<>();
        settings.forEach((key, setting) -> values.put(key, setting.value()));
        Placeholders placeholders = new Placeholders(variables, values);
        return new Document(
                "",
                settings.values().stream()
                        .map(setting -> {
                            Setting filled = placeholders.resolve(setting);
                            // A variable for one item of a list would replace the whole list.
                            String bound = setting.key().contains("[") ? "" : variableOf(setting.key());
                            return filled.variable().isEmpty() || variables.containsKey(bound)
                                    ? filled.readFrom(bound).under(variables)
                                    : filled;
                        })
                        .toList());
    }

    private static void add(Document document, Map<String, Setting> settings) {
        for (Setting setting : document.settings()) {
            // A later list replaces an earlier one whole.
            if (setting.key().endsWith("[0]") || settings.containsKey(setting.key() + "[0]")) {
                String name = setting.key().replaceFirst("\\[0]$", "");
                settings.remove(name);
                int item = 0;
                while (settings.remove(name + "[" + item + "]") != null) {
                    item++;
                }
            }
            settings.put(setting.key(), setting);
        }
    }

    private List<Document> named(String name) {
        List<Document> documents = new ArrayList<>();
        for (String place : PLACES) {
            Stream.of(".yaml", ".yml", ".properties").forEach(ending -> load(place + name + ending, documents));
        }
        return documents;
    }

    /** What a document imports comes after it, and so wins. */
    private void load(String file, List<Document> into) {
        for (Document document : files.apply(file)
                .map(text -> Document.sections(asBuilt(text), shown.apply(file)))
                .orElse(List.of())) {
            into.add(document);
            for (String location : names(document.values().getOrDefault("spring.config.import", ""))) {
                String path = location.replaceFirst("^optional:", "").replaceFirst("\\[[.\\w]+]$", "");
                String beside = file.substring(0, file.lastIndexOf('/') + 1);
                String target = path.contains(":")
                        ? path.replaceFirst("^classpath:/?", RESOURCES).replaceFirst("^file:(\\./)?", "")
                        : beside + path;
                // An env file's values come in as variables.
                if (!target.contains(":")
                        && !target.endsWith(".env")
                        && imported.size() < MAX_IMPORTS
                        && imported.add(target)) {
                    List<Document> inner = new ArrayList<>();
                    load(target, inner);
                    inner.forEach(one -> into.add(underTheProfilesOf(document, one)));
                }
            }
        }
    }

    private String asBuilt(String resource) {
        return Optional.of("pom.xml")
                .filter(any -> Pom.wouldFilter(resource))
                .flatMap(files)
                .map(pom -> new Pom(Document.parse(pom, shown.apply("pom.xml"))).filter(resource))
                .orElse(resource);
    }

    private static Document underTheProfilesOf(Document importer, Document document) {
        return new Document(
                document.file(),
                Stream.concat(importer.matching("spring.config.activate.*").stream(), document.settings().stream())
                        .toList());
    }

    private List<String> profilesOf(Document document) {
        Map<String, String> values = document.values();
        return names(
                values.getOrDefault("spring.config.activate.on-profile", values.getOrDefault("spring.profiles", ""))
                        .replace('|', ','));
    }

    private List<String> names(String list) {
        return Arrays.stream(new Placeholders(variables, Map.of())
                        .resolve(Setting.fixed("", list, "", 0))
                        .value()
                        .split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
    }
}

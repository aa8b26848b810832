package devenv.database.migrate;

import devenv.config.Config;
import devenv.config.Key;
import devenv.platform.Reporter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A Spring Boot app's properties, with those of its active profiles on top. */
final class SpringSettings {
    static final String RESOURCES = "src/main/resources/";

    private SpringSettings() {}

    static Map<String, String> read(Config app, Reporter reporter) {
        List<Map<String, String>> documents = documents(app, "application", reporter);
        Map<String, String> settings = new LinkedHashMap<>();
        documents.stream().filter(document -> profilesOf(document).isEmpty()).forEach(settings::putAll);
        List<String> active = names(app.table(Key.ENV)
                .getOrDefault(
                        "SPRING_PROFILES_ACTIVE",
                        settings.getOrDefault(
                                "spring.profiles.active",
                                settings.getOrDefault("spring.profiles.default", "default"))));
        documents.stream()
                .filter(document -> profilesOf(document).stream()
                        .anyMatch(name ->
                                name.startsWith("!") ? !active.contains(name.substring(1)) : active.contains(name)))
                .forEach(settings::putAll);
        active.forEach(
                profile -> documents(app, "application-" + profile, reporter).forEach(settings::putAll));
        settings.replaceAll((key, value) -> withDefaults(value));
        return settings;
    }

    private static List<Map<String, String>> documents(Config app, String name, Reporter reporter) {
        return Stream.of(".yaml", ".yml", ".properties")
                .map(ending -> RESOURCES + name + ending)
                .flatMap(file -> app
                        .files()
                        .read(file, reporter)
                        .filter(text -> text.contains("flyway") || text.contains("profiles"))
                        .stream()
                        .flatMap(text -> SettingsFile.documents(text, file).stream()))
                .toList();
    }

    private static List<String> profilesOf(Map<String, String> document) {
        return Stream.of("spring.config.activate.on-profile", "spring.profiles")
                .map(document::get)
                .filter(Objects::nonNull)
                .flatMap(value -> names(value).stream())
                .toList();
    }

    private static List<String> names(String list) {
        return Arrays.stream(withDefaults(list).split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** Spring's <code>${NAME:default}</code>; devenv sets no such variable, so the default holds. */
    private static String withDefaults(String value) {
        return value.replaceAll("\\$\\{[^:}]+:([^}]*)}", "$1");
    }
}

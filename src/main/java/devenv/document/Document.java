package devenv.document;

import devenv.address.Setting;
import devenv.config.TomlFile;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.Json;
import devenv.text.Leaves;
import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** A parsed file of any format, as its plain values in order. */
public record Document(String file, List<Setting> settings) {
    /** The format is told by the file's name. A fault in it is thrown, with its line. */
    public static Document parse(String text, String file) {
        List<Setting> settings = new ArrayList<>();
        sections(text, file).forEach(section -> settings.addAll(section.settings));
        return new Document(file, settings);
    }

    /** The documents that a YAML or properties file holds one after another. */
    static List<Document> sections(String text, String file) {
        List<Document> sections = new ArrayList<>();
        Supplier<Leaves> next = () -> {
            List<Setting> settings = new ArrayList<>();
            sections.add(new Document(file, settings));
            return (path, value, line) -> settings.add(Setting.fixed(path, value, file, line));
        };
        switch (file.substring(file.lastIndexOf('.') + 1)) {
            case "json", "jsonc" -> Json.readLeaves(text, file, next.get());
            case "toml" -> TomlFile.readLeaves(text, file, next.get());
            case "yml", "yaml" -> YamlFile.read(text, file, next);
            case "xml", "csproj", "fsproj", "props" -> XmlFile.read(text, file, next.get());
            default -> PropertiesFile.read(text, file, next);
        }
        return sections;
    }

    static Failure malformed(String file, int line, String problem) {
        return new Failure(ErrorCode.BAD_FILE, file + ":" + Math.max(line, 1) + ": " + problem, "correct the line");
    }

    /** Where a key is given twice, the last. */
    public Optional<Setting> find(String key) {
        return settings.stream().filter(setting -> setting.key().equals(key)).reduce((earlier, later) -> later);
    }

    public String text(String key) {
        return find(key).map(Setting::value).orElse("");
    }

    /** Those whose keys match a pattern, in which {@code *} stands for any text. */
    public List<Setting> matching(String pattern) {
        return settings.stream()
                .filter(setting -> Wildcard.matches(pattern, setting.key()))
                .toList();
    }

    /** The entries of a table, each under its own name. */
    public List<Setting> within(String table) {
        return settings.stream()
                .filter(setting -> setting.key().startsWith(table + "."))
                .map(setting -> setting.withKey(setting.key().substring(table.length() + 1)))
                .toList();
    }

    /** Every value by its key, with a list's items joined by commas. */
    public Map<String, String> values() {
        Map<String, String> values = new LinkedHashMap<>();
        for (Setting setting : settings) {
            String key = setting.key();
            if (key.endsWith("]") && key.matches("(?s).*\\[\\d+]")) {
                values.merge(
                        key.substring(0, key.lastIndexOf('[')),
                        setting.value(),
                        (first, next) -> key.endsWith("[0]") ? next : first + "," + next);
            } else {
                values.put(key, setting.value());
            }
        }
        return values;
    }
}

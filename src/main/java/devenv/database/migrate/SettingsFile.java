package devenv.database.migrate;

import devenv.config.TomlFile;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Another tool's properties, YAML or TOML as dotted names and values; a list is joined by commas. */
final class SettingsFile {
    private static final int MAX_DEPTH = 8;

    private SettingsFile() {}

    static Map<String, String> flatten(String text, String file) {
        Map<String, String> flat = new LinkedHashMap<>();
        documents(text, file).forEach(flat::putAll);
        return flat;
    }

    static List<Map<String, String>> documents(String text, String file) {
        if (file.endsWith(".toml")) {
            return List.of(TomlFile.flatten(text, file));
        }
        return file.endsWith("ml") ? YamlText.documents(text, file) : properties(text, file);
    }

    private static List<Map<String, String>> properties(String text, String file) {
        List<Map<String, String>> documents = new ArrayList<>();
        for (String document : text.split("(?m)^#---$")) {
            Properties properties = new Properties();
            try {
                properties.load(new StringReader(document));
            } catch (IOException | IllegalArgumentException cause) {
                throw unreadable(file, cause);
            }
            Map<String, String> flat = new LinkedHashMap<>();
            for (String name : new TreeSet<>(properties.stringPropertyNames())) {
                flat.merge(
                        name.replaceFirst("\\[\\d+]$", ""),
                        properties.getProperty(name).stripTrailing(),
                        (first, next) -> first + "," + next);
            }
            documents.add(flat);
        }
        return documents;
    }

    private static Failure unreadable(String file, Exception cause) {
        String reason = String.valueOf(cause.getMessage())
                .lines()
                .filter(line -> !line.startsWith("  "))
                .collect(Collectors.joining(" "));
        return new Failure(
                ErrorCode.BAD_FILE, file + ": " + reason, "correct the file, which holds Flyway's settings", cause);
    }

    /** Nodes keep each value as it was written, and construct nothing. */
    private static final class YamlText {
        static List<Map<String, String>> documents(String text, String file) {
            List<Map<String, String>> documents = new ArrayList<>();
            try {
                // Maven's @property@ is not YAML until it has been filtered.
                for (Node document : new Yaml(new LoaderOptions())
                        .composeAll(new StringReader(text.replaceAll("@([\\w.-]+)@", "$1")))) {
                    Map<String, String> flat = new LinkedHashMap<>();
                    collect("", document, flat, 0);
                    documents.add(flat);
                }
            } catch (YAMLException cause) {
                throw unreadable(file, cause);
            }
            return documents;
        }

        private static void collect(String path, Node node, Map<String, String> flat, int depth) {
            if (node instanceof ScalarNode scalar) {
                flat.merge(path, scalar.getValue(), (first, next) -> first + "," + next);
            } else if (node instanceof SequenceNode sequence && depth < MAX_DEPTH) {
                sequence.getValue().forEach(item -> collect(path, item, flat, depth + 1));
            } else if (node instanceof MappingNode mapping && depth < MAX_DEPTH) {
                mapping.getValue().forEach(entry -> {
                    String key = entry.getKeyNode() instanceof ScalarNode name ? name.getValue() : "";
                    collect(path.isEmpty() ? key : path + "." + key, entry.getValueNode(), flat, depth + 1);
                });
            }
        }
    }
}

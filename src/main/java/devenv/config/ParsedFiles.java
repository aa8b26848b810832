package devenv.config;

import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.text.Digest;
import devenv.text.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Checked TOML, kept as JSON under a hash of its text: the TOML parser takes longer to start than a JVM does. Losing it costs only that. */
final class ParsedFiles {
    private static final int KEPT = 200;

    private final Path directory;
    private final Map<String, Layer> layers = new ConcurrentHashMap<>();

    ParsedFiles(Host host) {
        // Inside the private state directory, since a database URL may hold a password.
        directory = host.dataDirectory().resolve("state/parsed");
    }

    Layer of(String text, String fileName) {
        return text.isBlank() ? Layer.empty() : layers.computeIfAbsent(text, unread -> load(text, fileName));
    }

    private Layer load(String text, String fileName) {
        Path file = directory.resolve(Digest.of(
                ParsedFiles.class.getPackage().getImplementationVersion() + Arrays.toString(Key.values()), text));
        try {
            return layerOf(
                    Json.read(Disk.read(file).orElseThrow(), Object.class).orElseThrow());
        } catch (RuntimeException absentOrDamaged) {
            Layer layer = TomlFile.read(text, fileName);
            keep(file, layer);
            return layer;
        }
    }

    private void keep(Path file, Layer layer) {
        try {
            if (Files.isDirectory(Disk.parent(directory))) {
                if (Disk.list(directory).size() >= KEPT) {
                    Disk.delete(directory);
                }
                Disk.write(file, Json.writeOneLine(jsonOf(layer)), Disk.PRIVATE);
            }
        } catch (Failure unwritable) {
            // It is parsed again next time.
        }
    }

    private static List<Object> jsonOf(Layer layer) {
        return List.of(
                layer.values(),
                layer.conditionals().stream().map(ParsedFiles::jsonOf).toList(),
                jsonOf(layer.apps()),
                jsonOf(layer.services()));
    }

    private static Map<String, Object> jsonOf(Map<String, Layer> named) {
        Map<String, Object> json = new LinkedHashMap<>();
        named.forEach((name, layer) -> json.put(name, jsonOf(layer)));
        return json;
    }

    private static Layer layerOf(Object json) {
        List<?> parts = (List<?>) json;
        Layer layer = Layer.empty();
        ((Map<?, ?>) parts.get(0))
                .forEach((key, value) -> layer.values()
                        .put(
                                Key.valueOf(key.toString()),
                                value instanceof Integer number ? (Object) number.longValue() : value));
        ((List<?>) parts.get(1)).forEach(block -> layer.conditionals().add(layerOf(block)));
        ((Map<?, ?>) parts.get(2)).forEach((name, app) -> layer.apps().put(name.toString(), layerOf(app)));
        ((Map<?, ?>) parts.get(3)).forEach((name, service) -> layer.services().put(name.toString(), layerOf(service)));
        return layer;
    }
}

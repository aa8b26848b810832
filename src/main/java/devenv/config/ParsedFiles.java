package devenv.config;

import static java.util.Objects.requireNonNull;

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
import java.util.function.Supplier;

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
        return text.isBlank()
                ? Layer.empty()
                : layers.computeIfAbsent(
                        text,
                        unread -> requireNonNull(ofAll(text, () -> Map.of("", TomlFile.read(text, fileName)))
                                .get("")));
    }

    /** @param version a text that changes whenever the files do; with an empty one, nothing is kept */
    Map<String, Layer> ofAll(String version, Supplier<Map<String, Layer>> parse) {
        Path file = directory.resolve(Digest.of(
                ParsedFiles.class.getPackage().getImplementationVersion() + Arrays.toString(Key.values()), version));
        try {
            return layersOf(
                    Json.read(Disk.read(file).orElseThrow(), Object.class).orElseThrow());
        } catch (RuntimeException absentOrDamaged) {
            Map<String, Layer> fresh = parse.get();
            if (!version.isEmpty()) {
                keep(file, fresh);
            }
            return fresh;
        }
    }

    private void keep(Path file, Map<String, Layer> fresh) {
        try {
            if (Files.isDirectory(Disk.parent(directory))) {
                if (Disk.list(directory).size() >= KEPT) {
                    Disk.delete(directory);
                }
                Disk.write(file, Json.writeOneLine(jsonOf(fresh)), Disk.PRIVATE);
            }
        } catch (Failure unwritable) {
            // It is parsed again next time.
        }
    }

    private static List<Object> jsonOf(Layer layer) {
        return List.of(
                layer.values(),
                layer.conditionals().stream().map(ParsedFiles::jsonOf).toList(),
                layer.detections().stream().map(ParsedFiles::jsonOf).toList(),
                jsonOf(layer.apps()),
                jsonOf(layer.services()));
    }

    private static Map<String, Object> jsonOf(Map<String, Layer> named) {
        Map<String, Object> json = new LinkedHashMap<>();
        named.forEach((name, layer) -> json.put(name, jsonOf(layer)));
        return json;
    }

    private static Map<String, Layer> layersOf(Object json) {
        Map<String, Layer> named = new LinkedHashMap<>();
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) json).entrySet()) {
            named.put(entry.getKey().toString(), layerOf(entry.getValue()));
        }
        return named;
    }

    private static Layer layerOf(Object json) {
        List<?> parts = (List<?>) json;
        Layer layer = Layer.empty();
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) parts.get(0)).entrySet()) {
            Object value = entry.getValue();
            layer.values()
                    .put(
                            Key.valueOf(entry.getKey().toString()),
                            value instanceof Integer number ? (Object) number.longValue() : value);
        }
        ((List<?>) parts.get(1)).forEach(block -> layer.conditionals().add(layerOf(block)));
        ((List<?>) parts.get(2)).forEach(block -> layer.detections().add(layerOf(block)));
        layer.apps().putAll(layersOf(parts.get(3)));
        layer.services().putAll(layersOf(parts.get(4)));
        return layer;
    }
}

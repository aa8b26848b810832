package devenv.environment;

import devenv.address.Words;
import devenv.config.ConfigLoader;
import devenv.config.SourceTree;
import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Tells which of the main checkout's ignored files are settings that its developer wrote, and an app may need. */
final class LocalSettings {
    private static final int MAX_BYTES = 256 << 10;
    private static final Set<String> OF_SETTINGS =
            Set.of("yml", "yaml", "toml", "ini", "conf", "cfg", "properties", "enc", "env", "local");
    private static final Set<String> OF_CODE =
            Set.of("json", "py", "rb", "php", "exs", "js", "ts", "mjs", "cjs", "xml");
    private static final Set<String> TELLING =
            Set.of("config", "configuration", "settings", "appsettings", "local", "secret", "secrets", "credentials");
    private static final Set<String> SAMPLE = Set.of("example", "sample", "template", "dist", "default");

    private LocalSettings() {}

    /** @param entry an ignored file, from the checkout's root */
    static boolean includes(Path checkout, String entry) {
        Path file = checkout.resolve(entry);
        String name = Disk.name(file);
        String extension = name.substring(name.lastIndexOf('.') + 1);
        List<String> words = Words.of(entry);
        // Main's own local file is read where it is, so that a change to it reaches every worktree.
        if (entry.endsWith("/")
                || name.equals(ConfigLoader.LOCAL_FILE)
                || words.contains("cache")
                || words.contains("lock")
                || file.toFile().length() > MAX_BYTES) {
            return false;
        }
        return OF_SETTINGS.contains(extension)
                || (OF_CODE.contains(extension) && (!Collections.disjoint(words, TELLING) || hasSample(file)));
    }

    private static boolean hasSample(Path file) {
        List<String> own = Words.of(Disk.name(file));
        return SourceTree.namesIn(Disk.parent(file)).stream()
                .map(Words::of)
                .anyMatch(words -> words.size() == own.size() + 1
                        && words.stream()
                                .filter(word -> !SAMPLE.contains(word))
                                .toList()
                                .equals(own));
    }
}

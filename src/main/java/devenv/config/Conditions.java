package devenv.config;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Decides a {@code [[when]]} block against the files of one app. */
final class Conditions {
    private final ProjectFiles files;
    private final ProjectFiles main;

    Conditions(ProjectFiles files, ProjectFiles main) {
        this.files = files;
        this.main = main;
    }

    boolean hold(Layer block) {
        Map<Key, Object> given = block.values();
        return (!given.containsKey(Key.WHEN_EXISTS) || anyExists(block.list(Key.WHEN_EXISTS)))
                && !anyExists(block.list(Key.WHEN_MISSING))
                && (!given.containsKey(Key.WHEN_CONTAINS) || anyMatches(block.table(Key.WHEN_CONTAINS)))
                && !anyMatches(block.table(Key.WHEN_LACKS))
                && (!given.containsKey(Key.WHEN_SAME) || sameAsMain(block.list(Key.WHEN_SAME)));
    }

    private boolean anyExists(List<String> patterns) {
        return patterns.stream().anyMatch(pattern -> !files.matching(pattern).isEmpty());
    }

    private boolean anyMatches(Map<String, String> expressions) {
        for (Map.Entry<String, String> entry : expressions.entrySet()) {
            for (Path file : candidates(entry.getKey())) {
                Optional<byte[]> bytes = Disk.bytes(file);
                if (bytes.isPresent()
                        && compile(entry.getValue())
                                .matcher(TextFile.decode(bytes.get(), file.toString())
                                        .text())
                                .find()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** A new worktree has no {@code .env} yet, so the file that it will be made from stands in. */
    private List<Path> candidates(String pattern) {
        return pattern.equals(".env") ? files.envBase(pattern, main).stream().toList() : files.matching(pattern);
    }

    private boolean sameAsMain(List<String> names) {
        return anyExists(names)
                && names.stream()
                        .allMatch(name -> Arrays.equals(
                                Disk.bytes(files.root().resolve(name)).orElse(null),
                                Disk.bytes(main.root().resolve(name)).orElse(null)));
    }

    private static Pattern compile(String expression) {
        try {
            return Pattern.compile(expression, Pattern.MULTILINE);
        } catch (IllegalArgumentException cause) {
            throw new Failure(
                    ErrorCode.BAD_CONFIG,
                    "`" + expression + "` in [[when]] is not a regular expression",
                    "correct it",
                    cause);
        }
    }
}

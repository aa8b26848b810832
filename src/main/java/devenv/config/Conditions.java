package devenv.config;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Decides a {@code [[when]]} block against the files of one app. */
final class Conditions {
    private final ProjectFiles files;
    private final ProjectFiles main;
    private final Map<String, List<String>> texts = new HashMap<>();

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
        return patterns.stream().anyMatch(pattern -> !matching(files, pattern).isEmpty());
    }

    private boolean anyMatches(Map<String, String> expressions) {
        for (Map.Entry<String, String> entry : expressions.entrySet()) {
            for (String pattern : entry.getKey().split("\\|")) {
                for (String text : texts.computeIfAbsent(pattern, this::read)) {
                    if (compile(entry.getValue()).matcher(text).find()) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    /** A new worktree has no ignored files yet, so those that they will be made from stand in. */
    private List<String> read(String pattern) {
        List<Path> found = pattern.startsWith(".env") && !pattern.contains("*")
                ? files.envBase(pattern, main).stream().toList()
                : matching(files, pattern);
        List<String> contents = new ArrayList<>();
        for (Path file : found.isEmpty() ? matching(main, pattern) : found) {
            // A wildcard may meet a directory, a bundle or an image, none of which is a setting.
            if (Files.isRegularFile(file) && file.toFile().length() <= TextFile.LIMIT) {
                Disk.bytes(file).map(bytes -> decode(bytes, file)).ifPresent(contents::add);
            }
        }
        return contents;
    }

    private static String decode(byte[] bytes, Path file) {
        try {
            return TextFile.decode(bytes, file.toString()).text();
        } catch (Failure binary) {
            return "";
        }
    }

    /** A leading slash means the worktree's root, for an app below it. */
    private static List<Path> matching(ProjectFiles app, String pattern) {
        if (!pattern.startsWith("/")) {
            return app.matching(pattern);
        }
        Path top = app.root();
        while (top != null && !Disk.exists(top.resolve(".git"))) {
            top = top.getParent();
        }
        return top == null ? List.of() : new ProjectFiles(top).matching(pattern.substring(1));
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

package devenv.project;

import devenv.config.Config;
import devenv.config.Key;
import devenv.config.Profile;
import devenv.config.Profiles;
import devenv.config.SourceTree;
import devenv.platform.Disk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Finds the directories of a repository that have a manifest, and which of them are built from which. */
final class Directories {
    /** Deeper ones are found only if a workspace or build names them. */
    private static final int DEPTH = 2;

    private final Directory root;
    private final Set<String> manifestNames = new HashSet<>();
    private final Map<String, Directory> byPath = new TreeMap<>();
    private final Map<String, Directory> byName = new HashMap<>();
    private final List<String> withEnvFiles = new ArrayList<>();

    Directories(Config config, Profiles profiles) {
        root = new Directory("", config);
        byPath.put("", root);
        for (Profile.Axis axis : List.of(Profile.Axis.PACKAGES, Profile.Axis.FRAMEWORKS)) {
            profiles.on(axis).forEach(profile -> manifestNames.addAll(profile.list(Key.MANIFESTS)));
        }
    }

    Directory root() {
        return root;
    }

    /** The directory of an app that {@code [apps]} declares. */
    Directory declared(String name, String path) {
        Config config = root.config().below(path, name);
        Directory directory = new Directory(
                Disk.relative(root.config().files().root(), config.files().root()), config);
        byPath.putIfAbsent(directory.path(), directory);
        return directory;
    }

    /** Every one below the root. */
    List<Directory> search() {
        addMembers(root);
        walk(root.config().files().root(), 0);
        for (Directory directory : byPath.values()) {
            directory.manifests().names().forEach(name -> byName.putIfAbsent(name, directory));
        }
        byName.remove("");
        for (Directory directory : byPath.values()) {
            directory.manifests().references().stream()
                    .map(byName::get)
                    .filter(Objects::nonNull)
                    .forEach(directory::link);
            // An app with no manifest of its own has the packages of the directory above.
            if (directory != root && directory.manifests().dependencies().isEmpty() && !directory.has("package.json")) {
                directory.link(above(directory).get(0));
            }
        }
        return byPath.values().stream().filter(directory -> directory != root).toList();
    }

    /** The paths that {@link #search} met in which the main checkout has an env file, manifest or not. */
    List<String> withEnvFiles() {
        return withEnvFiles;
    }

    /** The files that could not be parsed so far. A directory may be no app only because its manifest is among them. */
    List<Gap> faults() {
        return byPath.values().stream()
                .flatMap(directory -> directory.files().faults().stream())
                .toList();
    }

    /** Those that hold a directory, the nearest first. */
    List<Directory> above(Directory directory) {
        List<Directory> above = new ArrayList<>();
        for (String path = directory.path(); !path.isEmpty(); ) {
            path = path.substring(0, Math.max(0, path.lastIndexOf('/')));
            Optional.ofNullable(byPath.get(path)).ifPresent(above::add);
        }
        return above;
    }

    private void walk(Path directory, int depth) {
        List<String> names = SourceTree.namesIn(directory);
        // A submodule is another project, and is empty until it has been cloned.
        if (depth > 0 && (names.contains(".git") || names.contains("pyvenv.cfg"))) {
            return;
        }
        if (depth > 0 && hasManifest(names)) {
            add(directory);
        }
        String path = Disk.relative(root.config().files().root(), directory);
        // Beside a Compose file, an env file is for its containers.
        if (depth > 0
                && root.config()
                        .mainFiles()
                        .root()
                        .resolve(path)
                        .resolve(".env")
                        .toFile()
                        .exists()
                && names.stream().noneMatch(name -> name.contains("compose"))) {
            withEnvFiles.add(path);
        }
        if (depth < DEPTH) {
            SourceTree.subdirectories(directory, names).forEach(inner -> walk(inner, depth + 1));
        }
    }

    private void addMembers(Directory parent) {
        parent.manifests().members().forEach((pattern, name) -> {
            List<String> patterns = pattern.endsWith("**")
                    ? List.of(pattern.replace("**", "*"), pattern.replace("**", "*/*"))
                    : List.of(pattern);
            patterns.stream()
                    .filter(one -> !one.startsWith("!") && !one.contains(".."))
                    .flatMap(one -> parent.config().files().matching(one).stream())
                    .filter(member ->
                            !member.toString().contains("node_modules") && hasManifest(SourceTree.namesIn(member)))
                    .forEach(member -> byName.put(name, add(member.normalize())));
        });
    }

    private Directory add(Path place) {
        String path = Disk.relative(root.config().files().root(), place);
        Directory directory = byPath.get(path);
        if (directory == null) {
            directory = new Directory(path, root.config().below(path, ""));
            byPath.put(path, directory);
            addMembers(directory);
        }
        return directory;
    }

    private boolean hasManifest(List<String> names) {
        for (String name : names) {
            if (manifestNames.contains(name)
                    || manifestNames.contains("*" + name.substring(Math.max(0, name.lastIndexOf('.'))))) {
                return true;
            }
        }
        return false;
    }
}

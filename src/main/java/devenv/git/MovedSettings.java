package devenv.git;

import java.nio.file.Path;
import java.util.List;

/** Keeps the paths in a clone's git settings leading where they did, once its files are in {@code checkout}. */
record MovedSettings(Path root, Path checkout, Path bare) {
    /** It can be repeated. */
    void rewrite(Git git) {
        String file = bare.resolve("config").toString();
        for (String setting : git.fields("config", "--file", file, "--null", "--list")) {
            List<String> parts = List.of(setting.split("\n", 2));
            String value = parts.get(parts.size() - 1);
            String moved = moved(parts.get(0), value);
            if (parts.size() == 2 && !moved.equals(value)) {
                git.run("config", "--file", file, "--fixed-value", "--replace-all", "--", parts.get(0), moved, value);
            }
        }
    }

    private String moved(String key, String value) {
        boolean leadsOut = value.startsWith("../");
        if (leadsOut && key.matches("include(if\\..*)?\\.path")) {
            return now(root.resolve(".git").resolve(value));
        }
        boolean fromTheTop =
                key.matches("remote\\..*\\.(push)?url|core\\.hookspath") && (leadsOut || value.startsWith(".git/"));
        return fromTheTop || value.startsWith(root + "/") ? now(root.resolve(value)) : value;
    }

    private String now(Path before) {
        Path path = before.normalize();
        Path dotGit = root.resolve(".git");
        if (!path.startsWith(root) || path.startsWith(checkout) || path.startsWith(bare)) {
            return path.toString();
        }
        return (path.startsWith(dotGit)
                        ? bare.resolve(dotGit.relativize(path))
                        : checkout.resolve(root.relativize(path)))
                .toString();
    }
}

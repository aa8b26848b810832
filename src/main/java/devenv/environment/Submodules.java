package devenv.environment;

import devenv.config.ProjectFiles;
import devenv.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The submodules that a checkout declares. */
public final class Submodules {
    private Submodules() {}

    /** Their paths from the checkout's root. */
    public static List<String> in(Path checkout) {
        return TextFile.readIfText(checkout.resolve(".gitmodules"))
                .orElse("")
                .lines()
                .map(line -> line.split("=", 2))
                .filter(halves -> halves.length == 2 && halves[0].strip().equals("path"))
                .map(halves -> halves[1].strip().replace("\"", ""))
                .filter(path -> !path.isEmpty()
                        && new ProjectFiles(checkout).canHold(path)
                        && !Files.isSymbolicLink(checkout.resolve(path)))
                .toList();
    }
}

package devenv.config;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds profiles and templates, and stacks the layers: profile, project, user, local. */
public final class ConfigLoader {
    public static final String PROJECT_FILE = "devenv.toml";
    public static final String LOCAL_FILE = "devenv.local.toml";
    /** Where a project keeps its own profiles and templates. */
    public static final String OVERRIDES = ".config/git-devenv";

    static final String GENERIC = "generic";
    private static final List<String> PROFILES = List.of(GENERIC, "rails", "django", "laravel", "node", "spring");

    private final Host host;
    private final Reporter reporter;
    private final ParsedFiles parsed;

    public ConfigLoader(Host host, Reporter reporter) {
        this.host = host;
        this.reporter = reporter;
        this.parsed = new ParsedFiles(host);
    }

    /** The settings of a worktree, given the text of the {@code devenv.toml} that governs it, and whose that is. */
    public Config load(Path worktree, Path mainCheckout, String projectText, Path owner) {
        ProjectFiles files = new ProjectFiles(worktree);
        ProjectFiles main = new ProjectFiles(mainCheckout);
        Conditions conditions = new Conditions(files, main);
        Layer chosen = Layer.empty();
        apply(parsed.of(projectText, owner.resolve(PROJECT_FILE).toString()), conditions, chosen);
        for (Path file : new LinkedHashSet<>(List.of(
                host.configDirectory().resolve("config.toml"),
                mainCheckout.resolve(LOCAL_FILE),
                worktree.resolve(LOCAL_FILE)))) {
            TextFile.read(file, reporter)
                    .ifPresent(text -> apply(parsed.of(text, file.toString()), conditions, chosen));
        }
        List<Config> apps = new ArrayList<>();
        chosen.apps().forEach((name, app) -> {
            if (name.matches("development|(.*_)?test")) {
                throw new Failure(
                        ErrorCode.BAD_CONFIG,
                        "[apps." + name + "] would share its name with a database",
                        "call it something else, and set its `path`");
            }
            String path = app.values().getOrDefault(Key.APP_PATH, name).toString();
            ProjectFiles appFiles = files.directory(path, "apps." + name + ".path");
            Layer own = sharedWithApps(chosen);
            own.add(app);
            Conditions inApp = new Conditions(appFiles, new ProjectFiles(mainCheckout.resolve(path)));
            apps.add(new Config(name, appFiles, profile(files, inApp, own), own, List.of()));
        });
        return new Config("", files, profile(files, conditions, chosen), chosen, apps);
    }

    /** The commands that a config file names, under any condition. */
    public List<String> commandsIn(String text, String fileName) {
        return parsed.of(text, fileName).commands();
    }

    /** A template's text: a replacement or one of ours, else a file of the app. */
    public Optional<String> template(ProjectFiles worktree, ProjectFiles app, String name) {
        return replaceable(worktree, "templates/" + name).or(() -> app.read(name, reporter));
    }

    private static Layer sharedWithApps(Layer root) {
        Layer shared = Layer.empty();
        Stream.of(Key.ENV, Key.DATABASE_PROVIDER, Key.PORTS_BASE, Key.MIGRATE_PLACEHOLDERS)
                .filter(root.values()::containsKey)
                .forEach(key -> shared.values().put(key, root.values().get(key)));
        return shared;
    }

    private Layer profile(ProjectFiles worktree, Conditions conditions, Layer chosen) {
        Layer profile = Layer.empty();
        apply(profileNamed(worktree, GENERIC), conditions, profile);
        Object detected = profile.values().getOrDefault(Key.PROFILE, GENERIC);
        String name = chosen.values()
                .getOrDefault(Key.PROFILE, detected)
                .toString()
                .strip()
                .toLowerCase(Locale.ROOT);
        if (!name.equals(GENERIC)) {
            apply(profileNamed(worktree, name), conditions, profile);
        }
        return profile;
    }

    private Layer profileNamed(ProjectFiles worktree, String name) {
        String file = "profiles/" + name + ".toml";
        String text = replaceable(worktree, file)
                .orElseThrow(() -> new Failure(
                        ErrorCode.BAD_CONFIG,
                        "there is no profile `" + name + "`",
                        Nearest.suggestion(name, PROFILES) + "use one of " + String.join(", ", PROFILES) + ", or write "
                                + OVERRIDES + "/" + file));
        return parsed.of(text, file);
    }

    private Optional<String> replaceable(ProjectFiles worktree, String name) {
        return worktree.read(OVERRIDES + "/" + name, reporter)
                .or(() -> new ProjectFiles(host.configDirectory()).read(name, reporter))
                .or(() -> TextFile.resource(name));
    }

    private static void apply(Layer layer, Conditions conditions, Layer onto) {
        onto.add(layer);
        layer.conditionals().stream().filter(conditions::hold).forEach(onto::add);
    }
}

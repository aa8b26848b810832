package devenv.lifecycle;

import devenv.config.Config;
import devenv.config.ConfigLoader;
import devenv.config.Key;
import devenv.database.migrate.MigrationSet;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.provision.AppProcesses;
import devenv.provision.DevScript;
import devenv.template.Renderer;
import devenv.text.Printable;
import devenv.text.TextFile;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Shows what devenv makes of a project, and writes its first {@code devenv.toml}. */
public final class Init {
    private final Workspace workspace;
    private final Path root;

    public Init(Workspace workspace) {
        this.workspace = workspace;
        this.root = workspace.checkouts().current().path();
    }

    /** Returns what was detected and written, by heading. */
    public Map<String, String> run(boolean binDev) {
        Config config = workspace.settings().of(root);
        Renderer renderer =
                new Renderer(name -> workspace.settings().loader().template(config.files(), config.files(), name));
        List<String> written = new ArrayList<>(binDev ? replaceDevScript(config, renderer) : List.of());
        MigrationSet migrations = new MigrationSet(config, workspace.reporter());
        List<String> locations = migrations.directories().stream()
                .map(directory -> Disk.relative(root, directory))
                .toList();
        if (!Disk.exists(root.resolve(ConfigLoader.PROJECT_FILE))) {
            Map<String, Object> variables = Map.of(
                    "project", workspace.settings().project(),
                    "profile", config.profile(),
                    "base_port", config.number(Key.PORTS_BASE),
                    "dev", config.text(Key.COMMANDS_DEV).orElse("my-server --port $PORT"));
            Disk.write(
                    root.resolve(ConfigLoader.PROJECT_FILE),
                    renderer.file("generic/devenv.toml.peb", variables),
                    Disk.READABLE);
            written.add(ConfigLoader.PROJECT_FILE);
        }
        Map<String, String> lines = new LinkedHashMap<>();
        lines.put("project", workspace.settings().project());
        lines.put("profile", config.profile());
        lines.put(
                "database",
                config.usesPostgres() ? workspace.servers().configured(config).id() : "none of devenv's");
        lines.put(
                "migrate",
                config.text(Key.MIGRATE_COMMAND)
                        .orElse(
                                locations.isEmpty()
                                        ? ""
                                        : Printable.count(migrations.count(), "migration") + " in "
                                                + String.join(", ", locations)));
        lines.put("setup", String.join("; ", config.list(Key.COMMANDS_SETUP)));
        lines.put("start", new AppProcesses(workspace, config).describe());
        lines.put(
                "wrote",
                written.isEmpty()
                        ? "nothing; " + ConfigLoader.PROJECT_FILE + " exists"
                        : String.join(", ", written) + "; commit with `git add -f " + String.join(" ", written) + "`");
        lines.values().removeIf(String::isEmpty);
        config.list(Key.WARNINGS).forEach(workspace.reporter()::warn);
        return lines;
    }

    private List<String> replaceDevScript(Config config, Renderer renderer) {
        Path script = config.files().target(DevScript.NAME, "--bin-dev");
        boolean committed = workspace
                .repository()
                .git()
                .in(root)
                .ask("cat-file", "blob", "HEAD:" + DevScript.NAME)
                .map(text -> TextFile.normalised(text).strip())
                .equals(Disk.read(script).map(text -> TextFile.normalised(text).strip()));
        if (DevScript.isProjectsOwn(config) && !committed) {
            throw new Failure(
                    ErrorCode.UNCOMMITTED_CHANGES,
                    DevScript.NAME + " has content that git does not hold",
                    "commit it or move it away first");
        }
        Map<String, String> texts = DevScript.texts(config, renderer, workspace.host());
        texts.forEach((name, text) -> Disk.write(root.resolve(name), text, Disk.EXECUTABLE));
        // Under core.autocrlf, git would give the script line ends that sh cannot run.
        Path attributes = root.resolve("bin/.gitattributes");
        if (Disk.exists(attributes)) {
            return List.copyOf(texts.keySet());
        }
        Disk.write(attributes, "/dev text eol=lf\n", Disk.READABLE);
        return Stream.concat(texts.keySet().stream(), Stream.of("bin/.gitattributes"))
                .toList();
    }
}

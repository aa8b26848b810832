package devenv.provision;

import static java.util.Objects.requireNonNull;

import devenv.config.Config;
import devenv.config.ConfigLoader;
import devenv.config.Key;
import devenv.git.Excludes;
import devenv.git.WorkingCopy;
import devenv.platform.Disk;
import devenv.platform.Task;
import devenv.state.Ledger;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.template.Renderer;
import devenv.text.Digest;
import devenv.text.TextFile;
import devenv.workspace.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Renders a worktree's env files, {@code [render]} targets and {@code bin/dev}. All are rendered before any is written. */
public final class GeneratedFiles {
    private final Workspace workspace;
    private final Ledger ledger;
    private final Config config;
    private final Path root;
    private final WorkingCopy workingCopy;
    private final Backups backups;
    private final Map<Config, Renderer> renderers = new HashMap<>();
    private @Nullable Task<Survey> survey;

    /** What git says of the files that might be written. */
    private record Survey(Set<String> tracked, Set<String> ignored) {}

    public GeneratedFiles(Workspace workspace, Ledger ledger, Config config) {
        this.workspace = workspace;
        this.ledger = ledger;
        this.config = config;
        this.root = config.files().root();
        this.backups = new Backups(workspace, root);
        this.workingCopy = new WorkingCopy(workspace.repository().git(), root);
        config.withApps()
                .forEach(app -> renderers.put(
                        app,
                        new Renderer(
                                name -> workspace.settings().loader().template(config.files(), app.files(), name))));
    }

    /** Starts asking git and compiling templates, so that both can overlap with work on the databases. */
    public synchronized void prepare() {
        if (survey == null) {
            survey = Task.start(() -> {
                List<String> names = candidates();
                Task<Set<String>> tracked = Task.start(() -> workingCopy.tracked(names));
                Task<Set<String>> ignored = Task.start(() -> workingCopy.ignored(names));
                renderers.forEach(
                        (app, renderer) -> app.text(Key.DOTENV_TEMPLATE).ifPresent(renderer::compile));
                requireNonNull(renderers.get(config)).compile(DevScript.TEMPLATE);
                return new Survey(tracked.join(), ignored.join());
            });
        }
    }

    public static boolean areStale(Workspace workspace, WorktreeRecord record) {
        return !record.rendering().server().equals(fingerprint(workspace, record));
    }

    private static String fingerprint(Workspace workspace, WorktreeRecord record) {
        return Rendering.fingerprint(
                record, database -> workspace.serverOf(database).url(database.name()));
    }

    /** The files that are usually written. */
    public static List<String> preview(Config config) {
        List<String> names = new ArrayList<>();
        for (Config app : config.withApps()) {
            Stream.of(
                            app.list(Key.DOTENV_FILES).stream().limit(1),
                            app.list(Key.DOTENV_TEST_FILES).stream().limit(1),
                            app.table(Key.RENDER).keySet().stream())
                    .flatMap(some -> some)
                    .forEach(name -> names.add(Disk.relative(
                            config.files().root(), app.files().root().resolve(name))));
        }
        names.add(DevScript.NAME);
        return names;
    }

    /**
     * Returns the files that changed.
     *
     * @param brought other paths that devenv put there, which git must ignore too
     */
    public List<String> render(List<String> brought) {
        WorktreeRecord record = ledger.record();
        TemplateVariables variables = new TemplateVariables(workspace, record, config);
        Set<String> tracked = survey().tracked();
        Map<String, Rendering.Variables> apps = new LinkedHashMap<>();
        Map<String, String> texts = new LinkedHashMap<>();
        Map<String, Set<String>> replaced = new LinkedHashMap<>();
        for (Config app : config.withApps()) {
            Renderer renderer = requireNonNull(renderers.get(app));
            EnvFiles envFiles = new EnvFiles(workspace, record, config, app, renderer, tracked);
            apps.put(app.appName(), envFiles.render(variables));
            texts.putAll(envFiles.texts());
            replaced.putAll(envFiles.replaced());
            warnOfStrays(
                    app,
                    envFiles.texts(),
                    requireNonNull(apps.get(app.appName())).development());
            texts.putAll(targets(app, renderer, variables.of(app, false), tracked));
        }
        warnOfCopies(brought.stream().filter(name -> !texts.containsKey(name)).toList());
        hide(Stream.concat(texts.keySet().stream(), brought.stream()).toList());
        replaced.forEach(backups::beforeReplacing);
        Map<String, String> hashes = new TreeMap<>(record.rendering().files());
        List<String> changed = new ArrayList<>();
        texts.forEach((name, text) -> {
            hashes.put(name, Digest.of(text));
            if (write(name, text)) {
                changed.add(name);
            }
        });
        String server = fingerprint(workspace, record);
        ledger.update(latest ->
                latest.with(new Rendering(apps, hashes, latest.rendering().migrations(), server)));
        return changed;
    }

    private Map<String, String> targets(
            Config app, Renderer renderer, Map<String, Object> variables, Set<String> tracked) {
        Map<String, String> texts = new LinkedHashMap<>();
        app.table(Key.RENDER).forEach((target, template) -> {
            String name = pathOf(app, target);
            if (!template.isEmpty() && tracked.contains(name)) {
                workspace
                        .reporter()
                        .warn(name + " is tracked, so it was not rendered; untrack it with `git rm --cached`");
            } else if (!template.isEmpty()) {
                texts.put(name, renderer.file(template, variables));
            }
        });
        if (app == config) {
            DevScript.texts(config, renderer, workspace.host()).forEach((name, text) -> {
                if (!tracked.contains(name)
                        && config.files().canHold(name)
                        && !app.table(Key.RENDER).containsKey(name)) {
                    texts.put(name, text);
                }
            });
        }
        texts.entrySet().removeIf(entry -> isEditedByHand(entry.getKey(), entry.getValue()));
        return texts;
    }

    private void warnOfStrays(Config app, Map<String, String> envTexts, Map<String, String> ours) {
        Map<String, String> texts = new LinkedHashMap<>(envTexts);
        Disk.read(app.files().root().resolve(".envrc"))
                .filter(text -> !text.contains("devenv env"))
                .ifPresent(text -> texts.put(pathOf(app, ".envrc"), text));
        if (!ledger.record().identity().isMain()) {
            StrayAddresses.in(ledger.record(), texts, ours).forEach(workspace.reporter()::warn);
        }
    }

    private void warnOfCopies(List<String> names) {
        names.stream()
                .filter(name ->
                        name.matches("(.*/)?\\.env(\\.[^/]+)?") && !name.matches(".*\\.(example|sample|template|dist)"))
                .forEach(name -> Disk.bytes(root.resolve(name))
                        .flatMap(bytes -> StrayAddresses.inCopy(
                                ledger.record(),
                                config,
                                name,
                                TextFile.decode(bytes, name).text()))
                        .ifPresent(workspace.reporter()::warn));
    }

    private boolean isEditedByHand(String name, String wanted) {
        Path file = root.resolve(name);
        Path mains = workspace.settings().mainPath().resolve(name);
        Optional<String> text = Disk.read(file);
        String written = ledger.record().rendering().files().get(name);
        boolean ours = text.isEmpty()
                || text.get().equals(wanted)
                || Digest.of(text.get()).equals(written);
        if (ours || (!file.equals(mains) && text.equals(Disk.read(mains)))) {
            return false;
        }
        if (!Digest.of(wanted).equals(written) && !name.startsWith(DevScript.NAME)) {
            workspace
                    .reporter()
                    .warn(name + " was edited by hand, so it was kept; delete it to have it rendered again");
        }
        return true;
    }

    private boolean write(String name, String text) {
        Path file = root.resolve(name);
        if (!Files.isSymbolicLink(file) && Disk.read(file).filter(text::equals).isPresent()) {
            return false;
        }
        backups.beforeRewriting(name);
        if (Files.isSymbolicLink(file)) {
            workspace
                    .reporter()
                    .warn(name + " was a link to " + Disk.real(file)
                            + ", and is now a file of its own, since it holds this checkout's values");
        }
        workspace.reporter().step("writing " + name);
        boolean secret = Disk.name(file).startsWith(".env")
                || ledger.record().databasesInUse().stream()
                        .flatMap(database -> workspace.serverOf(database).endpoint().stream())
                        .anyMatch(endpoint -> text.contains(endpoint.url(""))
                                || (!endpoint.password().isEmpty() && text.contains(endpoint.password())));
        Disk.write(
                file,
                text,
                text.startsWith("#!")
                        ? (secret ? Disk.PRIVATE_DIRECTORY : Disk.EXECUTABLE)
                        : secret ? Disk.PRIVATE : Disk.READABLE);
        return true;
    }

    /** Done first, so that no crash leaves a password where {@code git add} would find it. */
    private void hide(List<String> names) {
        List<String> doubtful = new ArrayList<>(names);
        doubtful.add(ConfigLoader.LOCAL_FILE);
        doubtful.removeAll(survey().ignored());
        if (doubtful.contains(DevScript.NAME)
                && !survey().tracked().contains(DevScript.IGNORE_FILE)
                && DevScript.ignoreIn(root)) {
            doubtful.removeAll(DevScript.NAMES);
        }
        Set<String> ignored = workingCopy.ignored(doubtful);
        List<String> visible = doubtful.stream()
                .filter(name -> !ignored.contains(name))
                .map(name -> name.replaceFirst("/$", ""))
                .toList();
        if (!visible.isEmpty()) {
            visible.stream().filter(names::contains).forEach(backups::beforeIgnoring);
            workspace
                    .state()
                    .lockRepository("updating info/exclude")
                    .run(() -> Excludes.add(workspace.repository().commonDirectory(), visible));
        }
    }

    private Survey survey() {
        prepare();
        return requireNonNull(survey).join();
    }

    private List<String> candidates() {
        List<String> names = new ArrayList<>(DevScript.NAMES);
        names.addAll(List.of(DevScript.IGNORE_FILE, ConfigLoader.LOCAL_FILE));
        for (Config app : config.withApps()) {
            Stream.of(
                            app.list(Key.DOTENV_FILES),
                            app.list(Key.DOTENV_TEST_FILES),
                            app.table(Key.RENDER).keySet())
                    .flatMap(Collection::stream)
                    .forEach(name -> names.add(pathOf(app, name)));
        }
        return names;
    }

    private String pathOf(Config app, String name) {
        Path target = app.files().target(name, "render");
        return Disk.relative(Disk.real(root), Disk.real(Disk.parent(target)).resolve(Disk.name(target)));
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.config.ProjectFiles;
import devenv.envfile.Dialect;
import devenv.envfile.EnvFile;
import devenv.platform.Disk;
import devenv.state.DatabaseRecord;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.template.Renderer;
import devenv.text.TextFile;
import devenv.workspace.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out one app's variables, and the text of its env files. It writes nothing. */
final class EnvFiles {
    private final Workspace workspace;
    private final WorktreeRecord record;
    private final Config app;
    private final Renderer renderer;
    private final String directory;
    private final ProjectFiles main;
    private final AppEnv mainEnv;
    private final Map<Integer, Integer> mainPorts;
    private final Set<String> tracked;
    private final Map<String, String> texts = new LinkedHashMap<>();
    private final Map<String, Set<String>> replaced = new LinkedHashMap<>();
    private final Set<String> overridden = new TreeSet<>();

    /** @param tracked paths from the worktree's root */
    EnvFiles(
            Workspace workspace,
            WorktreeRecord record,
            Config root,
            Config app,
            Renderer renderer,
            Set<String> tracked) {
        this.workspace = workspace;
        this.record = record;
        this.app = app;
        this.renderer = renderer;
        this.tracked = tracked;
        this.directory = Disk.relative(record.directory(), app.files().root());
        this.main = new ProjectFiles(workspace.settings().mainPath().resolve(directory));
        // Read first, so that a fault is reported in main's file and not in a copy that the rollback removes.
        this.mainEnv = mainEnvOf(app);
        this.mainPorts = MainPorts.moves(record, root, app, one -> one == app ? mainEnv : mainEnvOf(one));
    }

    /** The text of each file, by its path from the worktree's root. */
    Map<String, String> texts() {
        return texts;
    }

    /** For each file, the keys whose values are a person's own and would be replaced. */
    Map<String, Set<String>> replaced() {
        return replaced;
    }

    Rendering.Variables render(TemplateVariables variables) {
        Map<String, EnvFile> development = open(app.list(Key.DOTENV_FILES), "");
        Map<String, String> forDevelopment =
                fill(app.list(Key.DOTENV_FILES), development, Map.of(), Map.of(), variables.of(app, false), false);
        String base = app.flag(Key.DOTENV_TEST_ALONE, false)
                ? development.values().stream().findFirst().map(EnvFile::text).orElse("")
                : "";
        Map<String, EnvFile> test = open(app.list(Key.DOTENV_TEST_FILES), base);
        // A key that names the development database must be overridden for tests too.
        Map<String, Object> testVariables = variables.of(app, true);
        Map<String, String> more = new LinkedHashMap<>(sqliteForTests(development, test));
        Map<String, String> inherited = AppEnv.of(development.values()).expanded();
        inherited.putAll(forDevelopment);
        if (testVariables.get("db") instanceof Map<?, ?> database && database.get("url") instanceof String url) {
            inherited.forEach((key, value) -> {
                if (DatabaseUrls.isOne(value)
                        && record.database(DatabaseRecord.DEVELOPMENT)
                                .filter(own -> own.name().equals(DatabaseUrls.databaseOf(value)))
                                .isPresent()) {
                    more.put(key, DatabaseUrls.inFormOf(value, url));
                }
            });
        }
        Map<String, String> forTests =
                fill(app.list(Key.DOTENV_TEST_FILES), test, inherited, more, testVariables, true);
        Map<String, String> ownToTests = AppEnv.of(test.values()).expanded();
        overridden.forEach(
                key -> forTests.putIfAbsent(key, ownToTests.getOrDefault(key, inherited.getOrDefault(key, ""))));
        return new Rendering.Variables(directory, forDevelopment, forTests);
    }

    /** Tests would inherit a SQLite URL from development, so unless they have their own they get a file beside it. */
    private Map<String, String> sqliteForTests(Map<String, EnvFile> development, Map<String, EnvFile> test) {
        Optional<String> shared = databaseUrl(development).filter(url -> app.is(Key.DATABASE_ENGINE, "sqlite"));
        return shared.filter(url -> url.startsWith("sqlite") || url.startsWith("file:"))
                .filter(url -> !url.contains(":memory:"))
                .map(url -> databaseUrl(test)
                        .filter(own -> !own.equals(url) && !own.contains(main.root() + "/"))
                        .orElse(url.replaceFirst("(\\.\\w+)?(\\?.*)?$", "_test$0")))
                .map(url -> Map.of("DATABASE_URL", url))
                .orElse(Map.of());
    }

    private static Optional<String> databaseUrl(Map<String, EnvFile> files) {
        return files.values().stream()
                .flatMap(file -> Stream.ofNullable(file.literalValues().get("DATABASE_URL")))
                .reduce((weaker, stronger) -> stronger);
    }

    /** The files that exist, and the first one whether it does or not. */
    private Map<String, EnvFile> open(List<String> names, String fallback) {
        Map<String, EnvFile> files = new LinkedHashMap<>();
        for (String name : names) {
            Path own = app.files().target(name, Key.DOTENV_FILES.path());
            boolean first = name.equals(names.get(0));
            Optional<Path> base =
                    first ? app.files().envBase(name, main) : Optional.of(own).filter(Files::isRegularFile);
            if (first || base.isPresent()) {
                String text = base.flatMap(file -> TextFile.read(file, workspace.reporter()))
                        .orElse(fallback);
                files.put(name, new EnvFile(text, base.orElse(own).toString(), app.dialect()));
            }
        }
        return files;
    }

    private Map<String, String> fill(
            List<String> names,
            Map<String, EnvFile> files,
            Map<String, String> inherited,
            Map<String, String> more,
            Map<String, Object> variables,
            boolean test) {
        Map<String, String> present = new HashMap<>();
        files.values().forEach(file -> present.putAll(file.values()));
        Map<String, String> expanded = AppEnv.of(files.values()).expanded();
        Map<String, String> effective = new HashMap<>(inherited);
        effective.putAll(expanded);
        Map<String, String> ours = ours(effective, variables, test);
        ours.replaceAll((key, value) -> app.table(Key.ENV).containsKey(key)
                ? value
                : DatabaseUrls.inFormOf(effective.getOrDefault(key, ""), value));
        more.forEach(ours::putIfAbsent);
        Set<String> usersOwn = record.identity().isMain() ? usersOwn(files, ours, test) : Set.of();
        Readdressing readdressing = new Readdressing(mainPorts, mainEnv, variables, workspace.host());
        Overrides overrides = new Overrides(
                files,
                name -> tracked.contains(pathOf(name)),
                file -> record.identity().isMain() ? file : readdressing.moved(file));
        List<String> targets = overrides.targets(names, ours.keySet(), this::pathOf, workspace.reporter());
        targets.forEach(name -> files.putIfAbsent(name, new EnvFile("", name, app.dialect())));
        files.forEach((name, file) -> {
            if (tracked.contains(pathOf(name))) {
                return;
            }
            noteReplaced(name, file, key -> usersOwn.contains(key) ? null : ours.get(key), test);
            if (!record.identity().isMain() && isFromMain(name)) {
                readdressing.leaveMain(file);
            }
            readdressing.leave(file, previous(test), record);
            if (targets.contains(name)) {
                overrides.unwritten().forEach(file::set);
            }
            Map<String, String> values = file.values();
            ours.forEach((key, value) -> {
                if (!usersOwn.contains(key) && (targets.contains(name) || values.containsKey(key))) {
                    file.set(key, value);
                }
            });
            app.table(Key.DOTENV_DEFAULTS).forEach((key, template) -> {
                if (targets.contains(name) && present.getOrDefault(key, "").isEmpty()) {
                    file.set(key, renderer.text(template, "`dotenv.defaults." + key + "`", variables));
                }
            });
            texts.put(pathOf(name), file.text());
        });
        usersOwn.forEach(key -> ours.compute(key, (same, value) -> expanded.getOrDefault(key, value)));
        Map<String, String> moved = overrides.asVariables();
        moved.forEach(ours::putIfAbsent);
        overridden.addAll(moved.keySet());
        // These too must win over a shell that has exported the main checkout's.
        AppEnv.of(files.values()).expanded().forEach((key, value) -> {
            if (DatabaseUrls.isOne(value) && SharedDatabases.isOwn(record, value)) {
                ours.putIfAbsent(key, value);
            }
        });
        return ours;
    }

    private Map<String, String> ours(Map<String, String> present, Map<String, Object> variables, boolean test) {
        String template = app.text(Key.DOTENV_TEMPLATE).orElseThrow();
        Map<String, String> ours = new EnvFile(renderer.file(template, variables), template, Dialect.SHELL).values();
        boolean hasDatabase = variables.get("db") instanceof Map<?, ?> database && !database.isEmpty();
        new Aliases(app.table(Key.DOTENV_ALIASES), present)
                .used(ownsDatabase(test))
                .forEach((key, value) -> {
                    if (hasDatabase || !value.contains("db.")) {
                        ours.putIfAbsent(key, renderer.text(value, "`dotenv.aliases." + key + "`", variables));
                    }
                });
        app.table(Key.ENV).forEach((key, value) -> ours.put(key, renderer.text(value, "`env." + key + "`", variables)));
        return ours;
    }

    /** The keys that devenv leaves as they are in the main checkout: the user's values, or absent. */
    private Set<String> usersOwn(Map<String, EnvFile> files, Map<String, String> ours, boolean test) {
        MainValues values = new MainValues(record, test, previous(test), ours);
        Set<String> keys = new HashSet<>();
        ours.keySet().stream().filter(values::wouldShadow).forEach(keys::add);
        files.values().forEach(file -> keys.removeAll(file.values().keySet()));
        files.forEach((name, file) -> file.values().forEach((key, value) -> {
            if (ours.containsKey(key) && Disk.exists(app.files().root().resolve(name)) && values.keeps(key, value)) {
                keys.add(key);
            }
        }));
        keys.removeAll(app.table(Key.ENV).keySet());
        return keys;
    }

    private boolean ownsDatabase(boolean test) {
        return record.database(DatabaseRecord.keyOf("", test))
                .filter(database -> database.role() != DatabaseRecord.Role.ADOPTED)
                .isPresent();
    }

    private void noteReplaced(String name, EnvFile file, Function<String, @Nullable String> replacement, boolean test) {
        Optional<byte[]> own = Disk.bytes(app.files().root().resolve(name));
        if (own.isEmpty()
                || (!record.identity().isMain()
                        && Arrays.equals(
                                own.get(), Disk.bytes(main.root().resolve(name)).orElse(null)))) {
            return;
        }
        file.values().forEach((key, value) -> {
            String next = replacement.apply(key);
            if (next != null
                    && !next.equals(value)
                    && !value.isEmpty()
                    && !value.equals(previous(test).get(key))) {
                replaced.computeIfAbsent(pathOf(name), first -> new TreeSet<>()).add(key);
            }
        });
    }

    private boolean isFromMain(String name) {
        Optional<byte[]> own = Disk.bytes(app.files().root().resolve(name));
        return own.isEmpty()
                || !record.rendering().files().containsKey(pathOf(name))
                || Arrays.equals(
                        own.get(), Disk.bytes(main.root().resolve(name)).orElse(null));
    }

    private AppEnv mainEnvOf(Config one) {
        ProjectFiles mains = new ProjectFiles(workspace
                .settings()
                .mainPath()
                .resolve(Disk.relative(record.directory(), one.files().root())));
        List<Path> files = one.list(Key.DOTENV_FILES).stream()
                .flatMap(name -> mains.envBase(name, mains).stream())
                .toList();
        return AppEnv.read(one, files, workspace.reporter());
    }

    private Map<String, String> previous(boolean test) {
        Rendering.Variables variables = record.rendering().apps().get(app.appName());
        return variables == null ? Map.of() : test ? variables.test() : variables.development();
    }

    private String pathOf(String name) {
        return directory.isEmpty() ? name : directory + "/" + name;
    }
}

package devenv.database.migrate;

import devenv.config.Config;
import devenv.config.Key;
import devenv.config.ProjectFiles;
import devenv.database.sql.Session;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Reporter;
import devenv.text.Digest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An app's Flyway migrations, read and hashed without loading Flyway. */
public final class MigrationSet {
    private final FlywaySettings settings;
    private final List<Path> directories;
    private final TreeMap<Version, Script> versioned = new TreeMap<>();
    private final List<Script> repeatable = new ArrayList<>();
    private final List<Script> callbacks = new ArrayList<>();
    private final Map<String, Script> scriptSettings = new HashMap<>();
    private final Optional<Map.Entry<Version, String>> firstInJava;

    /** An app with a migrate command has none. */
    public MigrationSet(Config app, Reporter reporter) {
        settings = new FlywaySettings(app, reporter);
        directories = app.text(Key.MIGRATE_COMMAND).isPresent() ? List.of() : settings.directories();
        Set<Path> files = new LinkedHashSet<>();
        directories.forEach(directory -> files.addAll(app.files().filesBelow(directory)));
        List<String> misnamed = new ArrayList<>();
        List<String> suffixes = settings.list("sqlmigrationsuffixes");
        for (Path file : files) {
            String name = Disk.name(file).toLowerCase(Locale.ROOT);
            if (name.endsWith(".conf")) {
                scriptSettings.put(Disk.name(file), Script.read(app.files().root(), file, ""));
            } else if (suffixes.stream().anyMatch(name::endsWith)) {
                Script script = Script.read(app.files().root(), file, settings.text("encoding"));
                if (!classify(script)) {
                    misnamed.add(script.path());
                } else if (script.guessedLine() > 0) {
                    reporter.warn(
                            script.path() + ":" + script.guessedLine()
                                    + ": not UTF-8, so it was read as Windows-1252; save it as UTF-8, or set Flyway's `encoding`");
                }
            }
        }
        if (!misnamed.isEmpty()) {
            reporter.warn(Failure.listing(
                    "Flyway skips these, which are not named like V1__name.sql; rename them, or set `migrate.command`",
                    misnamed));
        }
        firstInJava = firstInJava(app.files());
        firstInJava.ifPresent(first -> {
            reporter.warn(first.getValue()
                    + " is a Java migration: it and all later ones are left for the app to apply when it starts");
            versioned.tailMap(first.getKey()).clear();
            repeatable.clear();
        });
    }

    /** The paths that an app's schema comes from, whether or not they exist. */
    public static List<String> sources(Config app, Reporter reporter) {
        return app.text(Key.MIGRATE_COMMAND).isPresent()
                ? app.list(Key.MIGRATE_INPUTS)
                : new FlywaySettings(app, reporter).locations();
    }

    public int count() {
        return versioned.size() + repeatable.size();
    }

    public List<Path> directories() {
        return directories;
    }

    public String historyTable() {
        return settings.historyTable();
    }

    /** How a database's history differs from the files, in ways that applying what is pending cannot mend. */
    public Drift drift(Session database) {
        return Drift.between(History.read(database, historyTable()), versioned, firstInJava.map(Map.Entry::getKey));
    }

    List<Step> steps(String before, Reporter reporter) {
        if (count() == 0) {
            return List.of();
        }
        Digest digest = new Digest().add(before).add(settings.fingerprint());
        List<Script> scripts = new ArrayList<>(versioned.values());
        List<String> prefixes = new ArrayList<>();
        scripts.forEach(script -> prefixes.add(add(digest, script).hex()));
        List<Step> steps = new ArrayList<>();
        FlywayStep inOrder = step(digest, scripts, prefixes, reporter);
        if (repeatable.isEmpty() && callbacks.isEmpty()) {
            return List.of(inOrder);
        }
        Stream.concat(repeatable.stream(), callbacks.stream()).forEach(script -> scripts.add(script));
        scripts.subList(versioned.size(), scripts.size()).forEach(script -> add(digest, script));
        // Callbacks would run twice, and a repeatable migration would miss what an earlier one left in its session.
        if (callbacks.isEmpty()
                && !versioned.isEmpty()
                && versioned.values().stream().noneMatch(Script::affectsItsSession)) {
            steps.add(inOrder);
        }
        steps.add(step(digest, scripts, List.of(), reporter));
        return steps;
    }

    private FlywayStep step(Digest digest, List<Script> scripts, List<String> prefixes, Reporter reporter) {
        return new FlywayStep(digest.hex(), List.copyOf(scripts), prefixes, scriptSettings, settings, reporter);
    }

    private Digest add(Digest digest, Script script) {
        Script own = scriptSettings.get(script.fileName() + ".conf");
        return digest.add(script.path()).add(script.text()).add(own == null ? "" : own.text());
    }

    /** Says whether Flyway knows such a name. */
    private boolean classify(Script script) {
        String name = script.fileName();
        String separator = settings.text("sqlmigrationseparator");
        Optional<Version> version = Version.ofFile(name, settings.text("sqlmigrationprefix"), separator);
        if (version.isPresent()) {
            Script twin = versioned.put(version.get(), script);
            if (twin != null) {
                throw new Failure(
                        ErrorCode.MIGRATION_FAILED,
                        Failure.listing(
                                "two migrations have version " + version.get(), List.of(twin.path(), script.path())),
                        "give one of them a new version");
            }
            return true;
        }
        if (name.startsWith(settings.text("repeatablesqlmigrationprefix") + separator)) {
            return repeatable.add(script);
        }
        if (name.matches("((before|after)(Each)?[A-Z][A-Za-z]*|createSchema)(\\.|" + Pattern.quote(separator) + ").*")
                || Version.ofFile(name, "B", separator).isPresent()) {
            return callbacks.add(script);
        }
        return Version.ofFile(name, "U", separator).isPresent();
    }

    private Optional<Map.Entry<Version, String>> firstInJava(ProjectFiles files) {
        TreeMap<Version, String> found = new TreeMap<>();
        Set<String> packages = new LinkedHashSet<>(directories.isEmpty() ? List.of() : List.of("db/migration"));
        directories.forEach(
                directory -> packages.add(Disk.relative(files.root(), directory).replace("src/main/resources/", "")));
        for (String directory : packages) {
            for (String language : List.of("java", "kotlin")) {
                for (Path file : files.filesBelow(files.root().resolve("src/main/" + language + "/" + directory))) {
                    if (!Disk.name(file).endsWith(".sql")) {
                        Version.ofFile(Disk.name(file), "V", "__")
                                .ifPresent(version -> found.put(version, Disk.relative(files.root(), file)));
                    }
                }
            }
        }
        return Optional.ofNullable(found.firstEntry());
    }
}

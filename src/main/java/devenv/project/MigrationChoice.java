package devenv.project;

import devenv.address.Setting;
import devenv.address.Words;
import devenv.config.Config;
import devenv.config.Key;
import devenv.config.Profile;
import devenv.database.migrate.MigrationSet;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.text.ShellText;
import devenv.text.Wildcard;
import java.nio.file.Files;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Works out how an app's database is migrated: by the project's own script, by its tool's command, by Flyway, or as it starts. */
final class MigrationChoice {
    /** A script with any of these in its name or its commands does something other than apply migrations in development. */
    private static final Set<String> OTHER_PURPOSES = Set.of(
            "reset",
            "fresh",
            "refresh",
            "drop",
            "down",
            "revert",
            "rollback",
            "undo",
            "redo",
            "wipe",
            "truncate",
            "clear",
            "generate",
            "gen",
            "create",
            "new",
            "make",
            "makemigrations",
            "revision",
            "autogenerate",
            "push",
            "status",
            "list",
            "show",
            "check",
            "seed",
            "remote",
            "release",
            "docker",
            "ssh",
            "heroku",
            "fly",
            "kubectl",
            "vercel",
            "wrangler");

    /** A name says that a script migrates if it has only these words. The earlier in the list, the better. */
    private static final List<String> NAME_WORDS = List.of(
            "latest",
            "run",
            "apply",
            "migrate",
            "migration",
            "migrations",
            "db",
            "database",
            "deploy",
            "local",
            "dev",
            "up");

    private static final List<String> USUAL_DIRECTORIES = List.of("**/migrations", "**/migration", "**/migrate");

    private final Stack stack;
    private final Config config;
    private final Vocabulary vocabulary;
    private final Optional<Scripts.Script> script;

    MigrationChoice(Stack stack, Vocabulary vocabulary) {
        this.stack = stack;
        this.config = stack.config();
        this.vocabulary = vocabulary;
        // A framework that migrates by itself has one way to do it.
        boolean open = !stack.whole()
                && !config.isChosen(Key.MIGRATE_COMMAND)
                && !config.isChosen(Key.MIGRATE_LOCATIONS)
                && (stack.migrations().isPresent()
                        || config.text(Key.MIGRATE_TOOL).isEmpty());
        this.script = stack.directory().scripts().all().stream()
                .filter(candidate -> open && applies(candidate))
                .min(Comparator.comparingInt(this::rank));
    }

    /** The script that was chosen, or else the dependency that shows the tool. */
    Optional<Setting> source() {
        return script.map(Scripts.Script::source).or(() -> stack.migrations().flatMap(stack.directory()::evidenceOf));
    }

    /** The files that the script hands to its tool, one of which may hold the connection. */
    List<String> filesOfScript() {
        return script.stream()
                .flatMap(chosen -> chosen.calls().stream())
                .flatMap(call -> call.words().stream())
                .map(word -> word.substring(word.indexOf('=') + 1).replaceFirst("^\\./", ""))
                .filter(name -> name.matches("[\\w./-]+\\.([cm]?[jt]s|py|json)") && !name.contains("node_modules"))
                .filter(name -> stack.directory().files().text(name).isPresent())
                .toList();
    }

    Migration decide(
            Config known, List<Setting> settings, Map<String, String> variables, Host host, Reporter reporter) {
        boolean atStart = known.flag(Key.MIGRATE_AT_START, false);
        Optional<String> tool =
                known.text(Key.MIGRATE_TOOL).or(() -> stack.migrations().map(Profile::name));
        Optional<String> written = known.text(Key.MIGRATE_COMMAND);
        if (known.isChosen(Key.MIGRATE_COMMAND) || stack.whole()) {
            Optional<String> called = tool.filter(any ->
                    written.stream().flatMap(line -> Call.split(line).stream()).anyMatch(this::callsTool));
            return written.map(command -> Migration.byCommand(
                            called.orElse(Migration.BY_COMMAND), command, known.list(Key.MIGRATE_INPUTS), false))
                    .orElseGet(() -> bySql(known, variables, tool, false, reporter));
        }
        // An app that migrates itself does not need its tool's command line to be installed.
        Predicate<List<Call>> canRun = calls -> !atStart
                || calls.stream()
                        .filter(this::callsTool)
                        .allMatch(call -> host.which(call.words().stream()
                                        .filter(word -> !word.contains("="))
                                        .findFirst()
                                        .orElse(""))
                                .isPresent());
        Optional<String> command = script.filter(chosen -> !chosen.inMakefile() || canRun.test(chosen.calls()))
                .flatMap(this::invocation)
                .or(() -> written.flatMap(vocabulary::fill).filter(line -> canRun.test(Call.split(line))))
                .filter(any -> !known.isChosen(Key.MIGRATE_LOCATIONS));
        Optional<String> named =
                tool.filter(name -> !name.equals(Migration.BY_APP) && !name.equals(MigrationSet.FLYWAY));
        Migration sql = named.isPresent() && command.isPresent()
                ? Migration.NONE
                : bySql(known, variables, tool, atStart, reporter);
        return command.filter(any -> sql.directories().isEmpty())
                .map(line -> Migration.byCommand(
                        named.orElse(Migration.BY_COMMAND),
                        line,
                        inputs(known, settings),
                        script.filter(Scripts.Script::overridesVariables).isPresent()))
                .orElse(sql);
    }

    /** A directory that looks as if it holds migrations, for an app whose tool was not found. */
    Optional<String> unclaimedDirectory() {
        return Stream.of(
                        "migrations",
                        "migration",
                        "db/migrations",
                        "db/migration",
                        "db/migrate",
                        "database/migrations",
                        "src/migrations")
                .filter(name -> !stack.directory().files().matching(name + "/*").isEmpty())
                .findFirst();
    }

    private Migration bySql(
            Config known, Map<String, String> variables, Optional<String> tool, boolean atStart, Reporter reporter) {
        Migration otherwise = atStart ? Migration.atStart(tool.orElse(Migration.BY_APP)) : Migration.NONE;
        if (atStart
                && tool.filter(name -> !name.equals(MigrationSet.FLYWAY) && !name.equals(Migration.BY_APP))
                        .isPresent()
                && !known.isChosen(Key.MIGRATE_LOCATIONS)) {
            return otherwise;
        }
        MigrationSet.Locations locations = stack.directory()
                .files()
                .attempt(() -> MigrationSet.locations(known, variables, reporter))
                .orElse(MigrationSet.Locations.NONE);
        List<String> directories = locations.paths().stream()
                .flatMap(path -> stack.directory().files().matching(path).stream())
                .distinct()
                .toList();
        return (locations.hasMigrations() || known.isChosen(Key.MIGRATE_LOCATIONS)
                        ? Migration.byFlyway(directories)
                        : otherwise)
                .lookingIn(locations);
    }

    private Optional<String> invocation(Scripts.Script chosen) {
        String arguments = missingArguments(chosen)
                .map(words -> "{{ arguments }} " + words)
                .orElse("");
        return vocabulary.fill(
                (chosen.inMakefile() ? "make " : "{{ run }} ") + ShellText.posix(chosen.name()) + arguments);
    }

    /** For a script that is only the tool with its options, as in {@code "migrate": "tool -m db"}, the words that make it apply. */
    private Optional<String> missingArguments(Scripts.Script candidate) {
        return config.list(Key.MIGRATE_APPLIES).stream()
                .findFirst()
                .map(command -> command.split(" ", 2))
                .flatMap(command -> candidate
                        .last()
                        .filter(call -> call.program().equals(command[0])
                                && call.hasOnlyOptions()
                                && candidate.calls().size() == 1)
                        .filter(call -> command.length > 1
                                && List.of(command[0], "migrate", "db:migrate").contains(candidate.name()))
                        .map(call -> command[1]));
    }

    /** All that decides the schema. Too much only costs a rebuild; too little would hand out a stale one. */
    private List<String> inputs(Config known, List<Setting> settings) {
        if (known.isChosen(Key.MIGRATE_INPUTS) || (stack.migrations().isEmpty() && script.isEmpty())) {
            return known.list(Key.MIGRATE_INPUTS);
        }
        AppFiles files = stack.directory().files();
        Set<String> inputs = new LinkedHashSet<>(filesOfScript());
        Stream.concat(known.list(Key.MIGRATE_INPUTS).stream(), USUAL_DIRECTORIES.stream())
                .flatMap(pattern -> vocabulary.fillPath(pattern).stream())
                .forEach(pattern -> inputs.addAll(files.matching(pattern)));
        for (Setting setting : settings) {
            if (known.list(Key.MIGRATE_INPUT_KEYS).stream().anyMatch(key -> Wildcard.matches(key, setting.key()))) {
                String path = setting.value()
                        .replace("%(here)s", "")
                        .replaceFirst("^\\.?/", "")
                        .replaceFirst("/?\\*.*", "");
                String beside =
                        setting.file().substring(files.prefix().length()).replaceFirst("[^/]*$", "");
                // Where code joins the path from pieces, only the last is known.
                Stream.of(path, beside + path, "**/" + path)
                        .filter(name -> !path.isEmpty())
                        .forEach(name -> inputs.addAll(files.matching(name)));
            }
        }
        script.stream()
                .flatMap(chosen -> chosen.calls().stream())
                .flatMap(call -> call.words().stream())
                .filter(word -> word.matches("[\\w./-]*/[\\w.-]+|\\w+\\.(sql|sh)")
                        && !word.contains("node_modules")
                        && !word.contains("dist/"))
                .forEach(word -> inputs.addAll(files.matching(word)));
        inputs.remove("");
        // Without the migrations themselves among them, nothing would show that the result is out of date.
        return inputs.stream()
                        .anyMatch(
                                name -> Files.isDirectory(known.files().root().resolve(name)) || name.endsWith(".sql"))
                ? List.copyOf(inputs)
                : List.of();
    }

    private boolean applies(Scripts.Script candidate) {
        if (missingArguments(candidate).isPresent()) {
            return candidate.calls().stream()
                    .allMatch(call -> isHarmless(Words.of(call.toString()))
                            && call.secretStore().isEmpty()
                            && !call.toString().contains("://"));
        }
        List<String> name = Words.of(candidate.name());
        boolean saysSo = NAME_WORDS.containsAll(name) && name.stream().anyMatch(word -> word.startsWith("migrat"));
        boolean callsTool = candidate.calls().stream().anyMatch(this::callsTool);
        return (saysSo
                        || (callsTool
                                && candidate.calls().stream()
                                                .filter(call -> !call.command().isEmpty())
                                                .count()
                                        == 1
                                && name.stream().anyMatch(word -> word.equals("db") || word.startsWith("migrat"))))
                && isHarmless(name)
                && !Words.meanTests(name)
                && candidate.calls().stream().allMatch(this::isHarmless);
    }

    private boolean isHarmless(Call call) {
        if (call.secretStore().isPresent()
                || call.words().stream().anyMatch(word -> word.contains("://") || word.contains("dbname="))) {
            return false;
        }
        // The tool's other commands may apply one migration only, or write new ones.
        List<String> commands = config.list(Key.MIGRATE_APPLIES);
        boolean builds = call.words().contains("build")
                || config.list(Key.COMMANDS_SETUP).stream()
                        .anyMatch(step -> call.invokes(
                                step.replaceAll("\\{\\{ \\w+ }}", "").strip()));
        if (!builds && !callsTool(call) && commands.stream().anyMatch(command -> call.invokes(command.split(" ")[0]))) {
            return false;
        }
        List<String> words = Words.of(call.toString());
        return builds
                ? !Words.meanDeployment(words)
                : isHarmless(words) && !Words.meanTests(words) && !call.invokes("migrate dev");
    }

    private static boolean isHarmless(List<String> words) {
        return Collections.disjoint(words, OTHER_PURPOSES) && !Words.meanDeployment(words);
    }

    private boolean callsTool(Call call) {
        return config.list(Key.MIGRATE_APPLIES).stream().anyMatch(call::invokes);
    }

    private int rank(Scripts.Script candidate) {
        List<String> words = Words.of(candidate.name());
        int worst = words.stream()
                .mapToInt(word -> NAME_WORDS.contains(word) ? NAME_WORDS.indexOf(word) : NAME_WORDS.size())
                .max()
                .orElse(0);
        int best = words.stream()
                .mapToInt(NAME_WORDS::indexOf)
                .filter(index -> index >= 0)
                .min()
                .orElse(0);
        return (candidate.inMakefile() ? 1000 : 0) + Math.max(worst, NAME_WORDS.indexOf("database")) * 20 + best;
    }
}

package devenv.project;

import devenv.address.Address;
import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Setting;
import devenv.config.Config;
import devenv.config.Key;
import devenv.platform.Host;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Judges what one app would still share or lack, and whether its migrate command may run. */
final class Risks {
    private final Stack stack;
    private final Config config;
    private final Optional<Kind> engine;
    private final List<Use> uses;
    private final Migration migration;
    private final App.Role role;
    private final List<Exposure> exposures = new ArrayList<>();
    private String refusal = "";

    Risks(
            Stack stack,
            Config config,
            Optional<Kind> engine,
            List<Use> uses,
            Migration migration,
            App.Role role,
            Predicate<String> isTracked) {
        this.stack = stack;
        this.config = config;
        this.engine = engine;
        this.uses = uses;
        this.migration = migration;
        this.role = role;
        config.table(Key.SHARED).forEach((kind, text) -> {
            String[] problemAndFix = text.split("; ", 2);
            exposures.add(new Exposure(
                    kind, true, where(), problemAndFix[0], problemAndFix[problemAndFix.length - 1], List.of()));
        });
        if (!(config.isChosen(Key.DATABASE_ISOLATED) && config.flag(Key.DATABASE_ISOLATED, true))) {
            judgeDatabase(isTracked);
            judgeTests();
            judgeStart();
        }
    }

    List<Exposure> exposures() {
        return exposures;
    }

    /** Why the migrate command could reach a database that the worktree does not own; empty if it cannot. */
    String refusal() {
        return refusal;
    }

    /** The gap of an app that has a database and nothing that makes its tables. */
    Optional<Gap> lackOfMigrations(String appName, Optional<String> unclaimed) {
        List<String> missing = migration.locations().missing();
        boolean lost = migration.directories().isEmpty()
                && !missing.isEmpty()
                && stack.directory().linked().isEmpty();
        boolean needsTables = isServed() && role != App.Role.ROOT;
        boolean userSaysHow = config.isChosen(Key.MIGRATE_COMMAND)
                || (config.isChosen(Key.MIGRATE_SEED)
                        && !config.list(Key.MIGRATE_SEED).isEmpty());
        boolean lacksTool = !migration.exists() && (unclaimed.isPresent() || needsTables);
        if (userSaysHow || (!config.getsDatabases() && unclaimed.isEmpty()) || !(lost || lacksTool)) {
            return Optional.empty();
        }
        String message = lost
                ? "Flyway's `locations` names " + String.join(", ", missing) + ", which is not there"
                : "devenv found no migration tool for "
                        + unclaimed.map(stack.directory().files()::shown).orElse(title());
        String prefix = role == App.Role.DECLARED ? "apps." + appName + "." : "";
        String command = role == App.Role.DECLARED ? "…" : Installer.within(where(), "…");
        return Optional.of(new Gap(
                Gap.Code.NOT_MIGRATED,
                message + ", so its database is empty",
                "set [" + prefix + "migrate] command in devenv.toml, to \"\" if it needs none",
                List.of(
                        prefix + "migrate.command = \"" + command + "\"",
                        prefix + "migrate.inputs = [\"" + unclaimed.orElse("…") + "\"]"),
                ""));
    }

    /** The variables without which a framework refuses to start. */
    List<Gap> missingVariables(List<Setting> settings, Host host) {
        Set<String> supplied = new HashSet<>(config.table(Key.ENV).keySet());
        uses.stream()
                .filter(Use::moves)
                .forEach(use -> supplied.addAll(
                        use.connection().movedTo(Address.NOWHERE).keySet()));
        List<Setting> missing = settings.stream()
                .filter(setting -> config.is(Key.SETTINGS_BINDING, "application")
                        && !config.isChosen(Key.COMMANDS_DEV)
                        && role != App.Role.LIBRARY)
                .filter(setting -> setting.value().equals("${" + setting.variable() + "}")
                        && !setting.key().startsWith("spring.datasource."))
                .filter(setting -> !supplied.contains(setting.variable())
                        && !setting.variable().equals("PORT")
                        && host.variable(setting.variable()).isEmpty())
                .toList();
        return missing.stream()
                .limit(1)
                .map(first -> new Gap(
                        Gap.Code.MISSING_VARIABLE,
                        first.file() + ":" + first.line() + " needs " + first.variable() + ", which nothing sets"
                                + (missing.size() > 1 ? ", as do " + (missing.size() - 1) + " more settings" : ""),
                        "set it in main's .env or under [env], or start the app as you do in main with [commands] dev",
                        missing.stream()
                                .map(setting -> "env." + setting.variable() + " = \"…\"")
                                .distinct()
                                .limit(5)
                                .toList(),
                        ""))
                .toList();
    }

    /** A script that loads the development file over its variables defeats {@code exec --test}. */
    private void judgeTests() {
        stack.directory().scripts().ofPackage().stream()
                .filter(script -> script.name().startsWith("test")
                        && script.overridesVariables()
                        && config.getsDatabases()
                        && engine.isPresent())
                .filter(script -> script.calls().stream()
                        .flatMap(call -> call.words().stream())
                        .noneMatch(word -> word.contains(".env.test")))
                .findFirst()
                .ifPresent(script -> exposures.add(new Exposure(
                        config.engine(),
                        true,
                        script.source().file() + ":" + script.source().line() + " " + script.name(),
                        "the script `" + script.name()
                                + "` loads .env over the variables that it is given, so its tests use the development database",
                        "have it load .env.test, or let variables win, as `env-cmd --no-override` does",
                        List.of(script.name()))));
    }

    private void judgeStart() {
        Start.script(stack)
                .filter(any -> engine.isPresent() && !config.isChosen(Key.COMMANDS_DEV))
                .ifPresent(script -> script.calls().stream()
                        .flatMap(call -> call.secretStore().stream())
                        .findFirst()
                        .ifPresent(store -> expose(
                                false,
                                "the script `" + script.name() + "` takes its variables from " + store
                                        + ", which may name main's database",
                                "start it without " + store + " under [commands] dev; if " + store
                                        + " names no database, set [database] isolated = true")));
    }

    private void judgeDatabase(Predicate<String> isTracked) {
        boolean guarded = config.flag(Key.SETTINGS_GUARDED, false);
        List<Use> databases = uses.stream()
                .filter(use -> use.connection().kind().isDatabase())
                .toList();
        for (Use use : databases) {
            Connection connection = use.connection();
            // A variable that leads elsewhere is withheld from the command. What a file fixes cannot be.
            boolean fileWins = migration.loadsEnvFile() || config.flag(Key.DOTENV_WINS, false);
            boolean beyondReach = connection.obstacle().isPresent() || fileWins;
            boolean elsewhere = use.fate() == Use.Fate.SHARED
                    || use.fate() == Use.Fate.ACCEPTED
                    || (use.fate() == Use.Fate.LOCAL
                            && connection.address().name().startsWith("/")
                            && connection.obstacle().isPresent()
                            && !connection.origin().computed());
            boolean staysInFile = use.moves()
                    && fileWins
                    && connection.origin().isInEnvFile()
                    && connection.leadsSomewhere()
                    && isTracked.test(connection.origin().file());
            if ((elsewhere && beyondReach)
                    || staysInFile
                    || (use.moves() && !guarded && connection.obstacle().isPresent())) {
                refuse("it could reach the database of " + connection.origin().source());
            }
        }
        if (!config.flag(Key.DATABASE_ISOLATED, true)) {
            refuse("`database.isolated` is false");
            expose(
                    true,
                    title() + " keeps to a database of its own choosing, which worktrees share",
                    "have it read DATABASE_URL, and set [database] isolated = true");
        } else if (engine.equals(Optional.of(Kind.DATABASE))) {
            refuse("devenv cannot tell which database it uses");
            expose(
                    false,
                    "devenv cannot tell which database " + title() + " uses",
                    "set [database] engine in devenv.toml");
        } else if (engine.filter(kind -> !kind.isServerless() && !isServed()).isPresent()) {
            refuse("devenv has not given it a database of its own");
            if (databases.stream().noneMatch(use -> use.fate() != Use.Fate.LOCAL) && role != App.Role.ROOT) {
                expose(
                        true,
                        "the database of " + title() + " is not PostgreSQL, so worktrees share it",
                        (engine.get() == Kind.MYSQL ? "install MariaDB, MySQL or Docker; or " : "")
                                + "end its name with the variable WORKTREE_SUFFIX");
            }
        } else if (isServed()
                && databases.stream().noneMatch(use -> use.fate() == Use.Fate.DEVELOPMENT)
                && config.getsDatabases()
                && !guarded
                && !stack.isGeneric()
                && !stack.whole()
                && role != App.Role.ROOT
                && !config.flag(Key.DATABASE_FROM_VARIABLES, false)
                && !config.isChosen(Key.MIGRATE_COMMAND)
                && config.table(Key.ENV).values().stream().noneMatch(value -> value.contains("db."))) {
            if (config.text(Key.MIGRATE_CHECK).isEmpty() || uses.isEmpty()) {
                refuse("devenv cannot tell which database it would reach");
            }
            expose(
                    false,
                    "devenv found no setting that names the database of " + title(),
                    "have it read DATABASE_URL; if it does, set [database] isolated = true");
        }
    }

    private boolean isServed() {
        return engine.equals(Optional.of(Kind.POSTGRESQL))
                || (engine.equals(Optional.of(Kind.MYSQL)) && config.getsDatabases());
    }

    private void expose(boolean certain, String message, String fix) {
        String kind = engine.filter(known -> known == Kind.POSTGRESQL || known == Kind.MYSQL || known == Kind.SQLITE)
                .map(Kind::id)
                .orElse("other");
        exposures.add(new Exposure(
                kind,
                certain,
                where(),
                message,
                fix,
                engine.map(Kind::id).stream().toList()));
    }

    private void refuse(String reason) {
        refusal = refusal.isEmpty() ? reason : refusal;
    }

    private String where() {
        return stack.directory().path().isEmpty() ? "." : stack.directory().path();
    }

    private String title() {
        return stack.directory().path().isEmpty()
                ? "this app"
                : stack.directory().path();
    }
}

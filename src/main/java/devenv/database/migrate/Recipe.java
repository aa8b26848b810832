package devenv.database.migrate;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.SqlEngine;
import devenv.platform.Reporter;
import devenv.text.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * How to make one of an app's databases from nothing.
 *
 * @param steps an empty database, the migrations, and then the seed if there is one
 * @param schema the hash of the last step before the seed
 * @param allowed whether a step's SQL may run; it is asked only when the step is due
 */
public record Recipe(List<Step> steps, String schema, Predicate<Step> allowed) {
    /** Runs one of the project's commands with the variables of development or of tests. */
    public interface Commands {
        void run(String command, boolean test);
    }

    private record Empty(String hash) implements Step {
        @Override
        public void apply(Endpoint server, String database) {}
    }

    private record CommandStep(String hash, boolean isCacheable, Runnable command) implements Step {
        @Override
        public void apply(Endpoint server, String database) {
            command.run();
        }

        @Override
        public boolean runsCommand() {
            return true;
        }
    }

    /** The text {@code server} is what about it shapes a database: its version, and the role that owns the objects. */
    public static Recipe of(
            String server, Config app, MigrationSet migrations, boolean test, Commands commands, Reporter reporter) {
        List<Step> steps = new ArrayList<>(List.of(new Empty(Digest.of("empty", server))));
        // A command that would ignore the database it is given could reach one that is not ours.
        boolean isolated = app.flag(Key.DATABASE_ISOLATED, true);
        Optional<String> migrate = app.text(Key.MIGRATE_COMMAND);
        if (migrate.isEmpty()) {
            steps.addAll(migrations.steps(last(steps), reporter));
        } else if (isolated) {
            steps.add(command(last(steps), app, migrate.get(), test, commands));
        }
        String schema = last(steps);
        List<String> seed = test
                ? List.of()
                : app.list(Key.MIGRATE_SEED).stream()
                        .filter(entry -> !entry.isBlank())
                        .toList();
        if (!seed.isEmpty() && SqlSeed.isNamedBy(seed)) {
            steps.add(new SqlSeed(schema, app.files(), seed, SqlEngine.named(app.engine())));
        } else if (!seed.isEmpty() && isolated) {
            steps.add(command(schema, app, String.join(" && ", seed), false, commands));
        }
        return new Recipe(steps, schema, step -> true);
    }

    public Recipe allowing(Predicate<Step> test) {
        return new Recipe(steps, schema, test);
    }

    /** The number of steps before the seed. */
    public int schemaSteps() {
        return steps.size() - (last(steps).equals(schema) ? 0 : 1);
    }

    public boolean migratesByCommand() {
        return steps.get(schemaSteps() - 1).runsCommand();
    }

    public boolean isCacheableThrough(Step last) {
        return steps.subList(0, steps.indexOf(last) + 1).stream().allMatch(Step::isCacheable);
    }

    /** The number of leading steps that need no worktree, and so can be built into a template ahead of it. */
    public int templateSteps() {
        return (int) steps.stream()
                .takeWhile(step -> !step.runsCommand() && step.isCacheable() && allowed.test(step))
                .count();
    }

    /** Rails stamps the environment into the database, so development and tests share a result only if a profile says so. */
    private static Step command(String before, Config app, String command, boolean test, Commands commands) {
        boolean sameForTests = app.flag(Key.MIGRATE_SAME_FOR_TESTS, false) && !app.isChosen(Key.MIGRATE_COMMAND);
        List<String> inputs = app.list(Key.MIGRATE_INPUTS);
        boolean known = inputs.stream()
                .anyMatch(pattern -> !app.files().matching(pattern).isEmpty());
        String hash = Digest.of(
                before,
                command,
                String.valueOf(test && !sameForTests),
                app.files().fingerprint(inputs),
                app.list(Key.DATABASE_EXTRA).toString(),
                app.table(Key.ENV).toString());
        return new CommandStep(hash, known, () -> commands.run(command, test));
    }

    private static String last(List<Step> steps) {
        return steps.get(steps.size() - 1).hash();
    }
}

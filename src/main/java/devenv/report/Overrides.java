package devenv.report;

import devenv.address.Address;
import devenv.address.Connections;
import devenv.address.Kind;
import devenv.config.ConfigLoader;
import devenv.config.Key;
import devenv.envfile.Dialect;
import devenv.envfile.EnvFile;
import devenv.error.Failure;
import devenv.project.App;
import devenv.project.ComposeProject;
import devenv.project.Exposure;
import devenv.state.Rendering;
import devenv.state.WorktreeRecord;
import devenv.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds what would undo the values that a worktree was given.
 *
 * @param texts what each file of the worktree holds, or will hold
 */
record Overrides(WorktreeRecord record, Function<String, Optional<String>> texts) {
    /** How many a Redis server has unless it is told otherwise. */
    private static final int REDIS_INDEXES = 16;

    /** direnv loads its file after everything else. */
    List<Exposure> byDirenv(App app) {
        String file = app.pathOf(".envrc");
        String text = texts.apply(file)
                .filter(script -> !script.contains("devenv env"))
                .orElse("");
        Map<String, String> ours = variablesOf(app.name());
        List<Exposure> found = new ArrayList<>();
        for (String line : text.lines()
                .map(String::strip)
                .filter(line -> line.startsWith("export ") && !line.contains("$"))
                .toList()) {
            String key = line.substring("export ".length()).split("=")[0].strip();
            if (ours.containsKey(key) && !line.contains(ours.get(key))) {
                found.add(new Exposure(
                        kindOf(key),
                        true,
                        file + " " + key,
                        file + " sets " + key + ", which with direnv wins over this worktree's",
                        "end it with: eval \"$(git devenv env)\"",
                        List.of(key)));
            }
        }
        return found;
    }

    /** An index that {@code [env]} takes from the slot, on a server that has too few. */
    List<Exposure> ofRedisIndex(App app) {
        return Connections.in(variablesOf(app.name())).stream()
                .filter(connection -> connection.kind() == Kind.REDIS
                        && Address.portIn(connection.address().name()) >= REDIS_INDEXES
                        && !record.ports().named().containsValue(connection.port()))
                .map(connection -> connection.origin().variable())
                .filter(key -> app.config().table(Key.ENV).getOrDefault(key, "").contains("slot"))
                .map(key -> new Exposure(
                        Kind.REDIS.id(),
                        false,
                        ConfigLoader.PROJECT_FILE + " env." + key,
                        key + " takes its index from the slot, "
                                + record.ports().slot() + ", and Redis usually has only " + REDIS_INDEXES,
                        "take it out of [env], and each worktree gets a Redis of its own",
                        List.of(key)))
                .toList();
    }

    /** Why a plain {@code docker compose} in its directory would still meet main's project, if it would. */
    Optional<Exposure> ofCompose(ComposeProject compose) {
        String file = compose.pathOf(".env");
        String override = compose.pathOf(compose.override());
        Map<String, String> values = valuesIn(file);
        String ours = texts.apply(override).orElse("");
        String name = values.getOrDefault(ComposeProject.NAME_VARIABLE, "");
        boolean read = compose.isServedBy(ours)
                && (compose.isDiscovered()
                        || values.getOrDefault(ComposeProject.FILES_VARIABLE, "")
                                .contains(compose.override()));
        Optional<String> clash = !name.isEmpty() && !ours.contains("name: " + Json.writeOneLine(name))
                ? Optional.of(file + " " + ComposeProject.NAME_VARIABLE)
                : compose.clash().filter(any -> !read);
        String fix = !compose.isServedBy(ours) || record.rendering().files().containsKey(file)
                ? "run `devenv up " + record.id() + "`"
                : "devenv does not write " + file
                        + " here: have git ignore it and take the COMPOSE_ variables out of it, or run Compose through `devenv exec`";
        return clash.map(source -> new Exposure(
                "compose",
                true,
                source,
                source + " is main's too, so a plain `docker compose` here could act on main's containers and data",
                fix,
                List.of()));
    }

    private Map<String, String> valuesIn(String file) {
        try {
            return new EnvFile(texts.apply(file).orElse(""), file, Dialect.SHELL).values();
        } catch (Failure unreadable) {
            // Compose refuses it too, and so acts on nothing.
            return Map.of();
        }
    }

    private static String kindOf(String key) {
        if (key.endsWith("PORT")) {
            return "port";
        }
        return key.startsWith("COMPOSE_") ? "compose" : key.contains("REDIS") ? Kind.REDIS.id() : Kind.POSTGRESQL.id();
    }

    private Map<String, String> variablesOf(String app) {
        Rendering.Variables variables = record.rendering().apps().get(app);
        return variables == null ? Map.of() : variables.development();
    }
}

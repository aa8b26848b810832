package devenv.project;

import devenv.address.Words;
import devenv.document.Tree;
import devenv.text.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a Compose project has that no name or port of the worktree's can keep apart from main's. */
final class ComposeLimits {
    static final String KIND = "compose";

    /** Scripts with these words in their names are not part of a day's development. */
    private static final Set<String> ELSEWHERE = Set.of("build", "deploy", "release", "publish", "push");

    private ComposeLimits() {}

    static List<Exposure> of(ComposeProject project, UnaryOperator<String> fill) {
        List<Exposure> found = new ArrayList<>();
        for (ComposeService service : project.services()) {
            if (!service.shared()
                    && (service.needed()
                            || !service.definition().get("profiles").exists())) {
                inService(service, fill, found);
            }
        }
        for (String section : List.of("volumes", "networks")) {
            project.model().get(section).fields().forEach((name, entry) -> {
                String what = "the " + section.substring(0, section.length() - 1) + " `" + name + "`";
                if (ComposeProject.isExternal(entry)) {
                    found.add(shared(entry.get("external"), what + " is external", "let Compose make it", name));
                } else if (entry.get("driver_opts").get("device").text().startsWith("/")) {
                    found.add(shared(
                            entry.get("driver_opts"), what + " is a fixed directory", "make it a plain volume", name));
                } else if (entry.get("ipam").get("config").exists()) {
                    found.add(shared(entry.get("ipam"), what + " has a fixed subnet", "let Docker choose one", name));
                }
            });
        }
        return found;
    }

    /** The first thing that has one name on the whole machine, and with {@code ports} the first fixed port too. */
    static Optional<Tree> firstFixed(Tree model, boolean ports) {
        Collection<Tree> services = model.get("services").fields().values();
        return Stream.of(
                        model.get("volumes").fields().values().stream()
                                .filter(volume -> !ComposeProject.isExternal(volume))
                                .map(volume -> volume.get("name")),
                        services.stream().map(service -> service.get("container_name")),
                        services.stream()
                                .flatMap(service -> service.get("ports").items().stream())
                                .filter(port -> ports
                                        && (port.text().contains(":")
                                                || port.get("published").exists())))
                .flatMap(some -> some)
                .filter(Tree::exists)
                .findFirst();
    }

    /**
     * A script that names a project or its files passes over ours.
     *
     * @param clashOf why the files that a script names would meet main's, if they would
     */
    static List<Exposure> ofScripts(
            Directory directory, List<AppProcess> processes, Function<List<String>, Optional<String>> clashOf) {
        Map<String, List<Call>> bySource = new LinkedHashMap<>();
        directory.scripts().all().stream()
                .filter(script -> isForDevelopment(Words.of(script.name())))
                .forEach(script -> bySource.put(script.source().source(), script.calls()));
        processes.forEach(process -> bySource.put("`" + process.command() + "`", Call.split(process.command())));
        for (Map.Entry<String, List<Call>> script : bySource.entrySet()) {
            for (Call call : script.getValue()) {
                List<String> names = optionValues(call, "-p", "--project-name");
                List<String> files = optionValues(call, "-f", "--file");
                Optional<String> problem = names.stream()
                        .filter(name -> !name.contains("$"))
                        .findFirst()
                        .map(name -> "names the Compose project `" + name + "`, which is main's too")
                        .or(() -> Optional.of(files)
                                .filter(named ->
                                        !named.isEmpty() && isForDevelopment(Words.of(String.join(" ", named))))
                                .flatMap(clashOf)
                                .map(clash -> "passes -f to Compose, so " + clash + " is main's too"));
                if (problem.isPresent()) {
                    return List.of(new Exposure(
                            KIND,
                            true,
                            script.getKey(),
                            script.getKey() + " " + problem.get(),
                            "take -p and -f out of it; COMPOSE_FILE in .env can name its files",
                            List.of()));
                }
            }
        }
        return List.of();
    }

    /** The directories into which a script for development changes before it runs Compose. */
    static Stream<String> placesOfScripts(Directory directory) {
        return directory.scripts().all().stream()
                .filter(script -> isForDevelopment(Words.of(script.name()))
                        && script.calls().stream()
                                .anyMatch(call -> call.invokes("docker compose") || call.invokes("docker-compose")))
                .flatMap(script -> script.calls().stream())
                .filter(call -> call.program().equals("cd") && call.command().size() == 2)
                .map(call -> call.command().get(1).replaceAll("^\\./|/$", ""))
                .filter(place -> place.matches("[\\w-]+"));
    }

    private static boolean isForDevelopment(List<String> words) {
        return !Words.meanTests(words) && !Words.meanDeployment(words) && Collections.disjoint(words, ELSEWHERE);
    }

    /** Those before the subcommand, since {@code logs -f} and {@code run -p} mean something else. */
    private static List<String> optionValues(Call call, String... names) {
        List<String> words = List.of(String.join(" ", call.command()).split("[ =]"));
        int at = call.program().equals("docker-compose")
                ? 1
                : call.invokes("docker compose") ? words.indexOf("compose") + 1 : words.size();
        List<String> values = new ArrayList<>();
        for (; at + 1 < words.size() && words.get(at).startsWith("-"); at += 2) {
            if (List.of(names).contains(words.get(at))) {
                values.add(words.get(at + 1));
            }
        }
        return values;
    }

    private static void inService(ComposeService service, UnaryOperator<String> fill, List<Exposure> found) {
        String what = "the service `" + service.name() + "`";
        Tree mode = service.definition().get("network_mode");
        if (fill.apply(mode.text()).equals("host")) {
            found.add(shared(mode, what + " uses the host's network", "publish its ports instead", service.name()));
        }
        for (Tree mount : service.definition().get("volumes").items()) {
            String written = mount.text().isEmpty() ? mount.get("source").text() + ":" : mount.text();
            String[] pieces = fill.apply(written.replace("${HOME}", "~")
                            .replace("$HOME", "~")
                            .replaceAll("\\$\\{?PWD}?", "."))
                    .split(":", -1);
            String source = pieces[0];
            boolean readOnly =
                    mount.get("read_only").text().equals("true") || (pieces.length > 2 && pieces[2].contains("ro"));
            boolean ofTheMachine =
                    source.matches("/(var/run|run|dev|etc|proc|sys|tmp/\\.X11|var/lib/docker).*|/|~/\\..*");
            long above = Pattern.compile("\\.\\.").matcher(source).results().count();
            boolean outside = source.startsWith("/")
                    || source.startsWith("~")
                    || (source.startsWith("..")
                            && above
                                    > mount.file().chars().filter(c -> c == '/').count());
            if (pieces.length > 1 && outside && !readOnly && !ofTheMachine) {
                found.add(shared(
                        mount,
                        what + " writes to " + source + ", outside the checkout",
                        "give it a volume",
                        service.name()));
            }
        }
    }

    private static Exposure shared(Tree line, String problem, String advice, String name) {
        return new Exposure(
                KIND,
                true,
                line.source(),
                line.source() + ": " + problem + ", so worktrees share it",
                advice + ", or accept it with [isolation] share = [" + Json.writeOneLine(name) + "]",
                List.of(name));
    }
}

package devenv.project;

import devenv.address.LocalPorts;
import devenv.address.Setting;
import devenv.config.Config;
import devenv.config.Key;
import devenv.platform.Reporter;
import devenv.process.Procfile;
import devenv.text.TextFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the port that an app has in the main checkout, and the ports that devenv cannot move. */
final class Listeners {
    private static final Pattern LISTENS_ON = Pattern.compile(
            "(?:\\b(?:[lL]isten\\w{0,12}|bind|Run|Start)\\(&?|\\b(?:const|let|var) (?:port|PORT) = |\\bAddr: {1,12})"
                    + " ?[\"']?(?:(?:localhost|127\\.0\\.0\\.1|0\\.0\\.0\\.0)?:)?([1-9]\\d{3,4})\\b");
    private static final Pattern DEFAULT_PORT =
            Pattern.compile("\\bPORT\\b[\"')\\]]{0,3} ?(?:\\|\\||\\?\\?|,) ?[\"']?([1-9]\\d{3,4})\\b");

    private final Stack stack;
    private final Config config;
    private final Start start;
    private final List<Setting> settings;
    private final List<AppProcess> processes;
    private final boolean split;
    private final Optional<PortVariables> read;
    private final Optional<Setting> portVariable;
    private final List<Exposure> exposures = new ArrayList<>();

    /** @param settings those of its env files and then of its settings files, less the pieces of its connections */
    Listeners(
            Stack stack,
            Config config,
            Start start,
            List<Setting> settings,
            List<AppProcess> processes,
            Map<String, String> variables) {
        this.processes = processes;
        this.split = processes.stream().anyMatch(AppProcess::ofScript);
        this.stack = stack;
        this.config = config;
        this.start = start;
        this.read = choosesItsPort() ? Optional.of(new PortVariables(stack)) : Optional.empty();
        this.portVariable = read.flatMap(PortVariables::own)
                .map(found -> found.under(variables))
                .map(found -> LocalPorts.served(found) > 0
                        ? found
                        : found.withValue(String.valueOf(config.number(Key.PORTS_USUAL))));
        this.settings = Stream.concat(settings.stream(), portVariable.stream()).toList();
    }

    /** The variable from which its code takes its port, where that is not {@code PORT}. */
    Optional<Setting> portVariable() {
        return portVariable;
    }

    /** The settings that say on which port the app itself serves. */
    List<Setting> ownPortSettings() {
        return settings.stream()
                .filter(setting -> LocalPorts.served(setting) > 0)
                .filter(setting -> !isOwnCodeBesideATool() || !setting.file().contains(".config."))
                .filter(setting -> !isOfAnIdleTool(setting))
                .toList();
    }

    /** Whether it is in the config file of a server, such as Vite, that the start script does not run. */
    private boolean isOfAnIdleTool(Setting setting) {
        String tool = setting.file().replaceFirst(".*/", "").replaceFirst("\\.config\\..*", "");
        return !stack.isFrontEnd()
                && config.table(Key.START_PORTS).containsKey(tool)
                && start.script()
                        .filter(script -> script.calls().stream()
                                .noneMatch(call -> call.toString().contains(tool)))
                        .isPresent();
    }

    /** The port that the app states for itself. What its command line says wins. */
    Optional<Integer> statedPort() {
        return Stream.of(
                        start.script().stream()
                                .flatMap(script -> script.last().stream())
                                .flatMap(call -> Procfile.literalPort(call.toString()).stream())
                                .map(Integer::valueOf),
                        processes.stream()
                                .filter(process -> split && process.web())
                                .flatMap(process -> Procfile.literalPort(process.command()).stream())
                                .map(Integer::valueOf),
                        ownPortSettings().stream().map(LocalPorts::served),
                        Stream.of(DEFAULT_PORT)
                                .filter(any -> choosesItsPort())
                                .flatMap(form -> inSource(form).stream())
                                .map(found -> Integer.valueOf(found.value())))
                .flatMap(ports -> ports)
                .findFirst();
    }

    List<Exposure> fixed(Reporter reporter) {
        for (Setting setting : settings) {
            int port = LocalPorts.listenedOnBesides(setting);
            if (port > 0 && setting.variable().isEmpty()) {
                exposures.add(new Exposure(
                        "port",
                        true,
                        setting.source(),
                        setting.source() + " fixes port " + port + ", so worktrees would collide",
                        "read it from a variable, with this port as its default",
                        List.of(setting.key())));
            }
        }
        if (Start.hasOwnScript(config) && !config.isChosen(Key.COMMANDS_DEV)) {
            start.procfile(reporter).ifPresent(this::underAnotherRunner);
        }
        if (!start.isSpelledOut() && !processes.isEmpty()) {
            start.script().filter(whole -> !split).ifPresent(this::inScript);
            inOwnCode();
        }
        return exposures;
    }

    /** Where the project's own script hands a Procfile to another runner, devenv cannot mend its ports. */
    private void underAnotherRunner(Procfile procfile) {
        String script = stack.directory().files().text(Start.SCRIPT).orElse("");
        String otherwise = "; or let devenv run it, with `devenv init --bin-dev`";
        procfile.webProcess()
                .filter(any ->
                        Stream.of("Procfile", "foreman", "overmind", "hivemind").anyMatch(script::contains))
                .ifPresent(web -> {
                    Optional<String> literal =
                            Procfile.literalPort(procfile.commands().getOrDefault(web, ""));
                    if (literal.isPresent()) {
                        exposures.add(Exposure.ofPort(
                                procfile(),
                                procfile() + " fixes `" + web + "` at port " + literal.get()
                                        + ", so worktrees would collide",
                                "write $PORT in its place" + otherwise));
                    } else if (!procfile.commands().keySet().iterator().next().equals(web)) {
                        exposures.add(Exposure.ofPort(
                                procfile(),
                                "foreman adds 100 to the port for each line above `" + web + "` in " + procfile(),
                                "move it to the top" + otherwise));
                    }
                });
    }

    private void inScript(Scripts.Script script) {
        String where = "the script `" + script.name() + "` (" + script.source().file() + ":"
                + script.source().line() + ")";
        for (Call call : script.calls()) {
            String rule = Start.portRule(call, config);
            boolean givenOption = script.last().filter(call::equals).isPresent()
                    && List.of("option", "both").contains(rule);
            call.words().stream()
                    .filter(word -> word.matches("--inspect(-brk|-port)?=\\S*[1-9]\\d{3,4}"))
                    .forEach(option -> exposures.add(Exposure.ofPort(
                            script.source().source(),
                            where + " fixes the debugger's port, so worktrees would collide",
                            "write --inspect with no port")));
            Optional<String> literal = Procfile.literalPort(call.toString());
            if (!givenOption
                    && literal.isPresent()
                    && (!rule.isEmpty() || call.command().isEmpty())) {
                exposures.add(Exposure.ofPort(
                        script.source().source(),
                        where + " fixes port " + literal.get() + ", so worktrees would collide",
                        "take the port out of it, and " + advice()));
            } else if (!givenOption
                    && rule.equals("option")
                    && !call.toString().contains("PORT")
                    && settings.stream()
                            .noneMatch(setting -> setting.variable().equals("PORT") && !setting.isVariable())) {
                exposures.add(Exposure.ofPort(
                        script.source().source(),
                        where + " starts " + call.program() + " where devenv cannot give it a port",
                        "give each server a line in Procfile.dev, with --port $PORT"));
            }
        }
    }

    private void inOwnCode() {
        if (!choosesItsPort()
                || ownPortSettings().stream()
                        .anyMatch(setting ->
                                !setting.variable().isEmpty() && !setting.key().equals("PORT"))) {
            return;
        }
        // A mention of PORT on the line that fixes it is only that constant's name.
        Optional<Setting> literal = ownPortSettings().stream()
                .filter(setting -> setting.variable().isEmpty())
                .findFirst();
        boolean reads = literal.isEmpty()
                && (ownPortSettings().stream().anyMatch(setting -> !setting.isInEnvFile())
                        || read.filter(PortVariables::readsPlain).isPresent());
        Optional<Setting> fixed = reads ? Optional.empty() : literal.or(() -> inSource(LISTENS_ON));
        List<String> others = read.map(PortVariables::others).orElse(List.of());
        if (fixed.isPresent()) {
            String where = fixed.get().file() + ":" + fixed.get().line();
            exposures.add(Exposure.ofPort(
                    where,
                    where + " fixes the port at " + fixed.get().value() + ", so worktrees would collide",
                    advice()));
        } else if (!reads && (config.is(Key.START_PORT_IN_SOURCE, "always") || !others.isEmpty())) {
            String where = stack.directory().files().shown(".");
            exposures.add(new Exposure(
                    "port",
                    false,
                    where,
                    "devenv found nothing that reads PORT in " + (where.equals(".") ? "this app" : where)
                            + (others.isEmpty()
                                    ? ""
                                    : ", and cannot tell which of " + String.join(", ", others) + " is its port"),
                    advice() + ", or pass $PORT in [commands] dev",
                    List.of()));
        }
    }

    /** Whether its script was taken apart, and the piece that gets the app's port is the project's own code. */
    private boolean isOwnCodeBesideATool() {
        return split
                && processes.stream()
                        .noneMatch(process -> process.web() && process.command().endsWith("$PORT"));
    }

    private boolean choosesItsPort() {
        if (split) {
            return isOwnCodeBesideATool();
        }
        boolean byOption = start.script()
                .flatMap(Scripts.Script::last)
                .filter(call -> List.of("option", "both").contains(Start.portRule(call, config)))
                .isPresent();
        return !byOption
                && config.text(Key.START_PORT_IN_SOURCE)
                        .filter(how -> !how.equals("never"))
                        .isPresent();
    }

    private Optional<Setting> inSource(Pattern form) {
        for (Map.Entry<String, String> source : stack.sources().entrySet()) {
            Matcher found = form.matcher(source.getValue());
            if (found.find()) {
                return Optional.of(Setting.fixed(
                        "",
                        found.group(1),
                        stack.directory().files().shown(source.getKey()),
                        TextFile.lineAt(source.getValue(), found.start())));
            }
        }
        return Optional.empty();
    }

    private String advice() {
        return "listen on "
                + (stack.language().equals(Installer.JAVASCRIPT)
                        ? "process.env.PORT"
                        : "the port in the variable PORT");
    }

    private String procfile() {
        return stack.directory().files().shown(start.procfileName().orElse("Procfile"));
    }
}

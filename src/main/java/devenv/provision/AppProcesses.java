package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.platform.Disk;
import devenv.process.Procfile;
import devenv.process.Subprocess;
import devenv.process.Supervisor;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides what {@code devenv run} starts, and on which ports. */
public final class AppProcesses {
    private record Entry(String name, Config app, String command, boolean web) {}

    private final Workspace workspace;
    private final Config config;
    private final List<Entry> entries = new ArrayList<>();

    public AppProcesses(Workspace workspace, Config config) {
        this.workspace = workspace;
        this.config = config;
        if (config.apps().isEmpty()
                || config.isChosen(Key.COMMANDS_DEV)
                || procfile(config).isPresent()
                || DevScript.isProjectsOwn(config)) {
            collect(config, "");
        } else {
            config.apps().forEach(app -> collect(app, app.appName()));
        }
    }

    public List<String> names() {
        return entries.stream().map(Entry::name).toList();
    }

    public String describe() {
        return entries.stream()
                .map(entry -> (entries.size() > 1 ? entry.name + ": " : "") + entry.command)
                .collect(Collectors.joining("; "));
    }

    /** The ports that processes other than the web server need. */
    public List<String> portNames() {
        return entries.stream()
                .filter(entry -> !entry.web && appNamed(entry).isEmpty())
                .map(entry -> WorktreeRecord.Ports.PROCESS_PREFIX + entry.name)
                .toList();
    }

    /** Whether one of the chosen processes is expected to answer on the worktree's port. */
    public boolean serves(List<String> chosen) {
        return select(chosen).stream()
                .anyMatch(entry -> entry.web && config.apps().indexOf(entry.app) <= 0);
    }

    /** Where the project's own script hands a Procfile to another runner, devenv cannot mend its ports. */
    public Optional<String> foreignRunnerWarning() {
        if (config.isChosen(Key.COMMANDS_DEV) || !DevScript.isProjectsOwn(config)) {
            return Optional.empty();
        }
        String script = Disk.read(config.files().root().resolve(DevScript.NAME)).orElse("");
        String fix = "; or let devenv run it, with `devenv init --bin-dev`";
        return procfile(config)
                .filter(any -> script.matches("(?s).*(Procfile|foreman|overmind|hivemind).*"))
                .flatMap(procfile -> procfile.webProcess().flatMap(web -> {
                    Optional<String> literal =
                            Procfile.literalPort(procfile.commands().getOrDefault(web, ""));
                    if (literal.isPresent()) {
                        return Optional.of(DevScript.PROCFILE + " fixes `" + web + "` at port " + literal.get()
                                + ", so worktrees would collide; write $PORT in its place" + fix);
                    }
                    return Optional.of(web)
                            .filter(name -> !procfile.commands()
                                    .keySet()
                                    .iterator()
                                    .next()
                                    .equals(name))
                            .map(name -> "foreman adds 100 to the port for each line above `" + name + "` in "
                                    + DevScript.PROCFILE + "; move it to the top" + fix);
                }));
    }

    /** A main checkout that was never set up has no record, and runs as it always has. */
    public List<Supervisor.Program> programs(
            @Nullable WorktreeRecord record, List<String> chosen, List<String> arguments) {
        List<Entry> selected = select(chosen);
        List<Supervisor.Program> programs = new ArrayList<>();
        for (Entry entry : selected) {
            Config app = appNamed(entry).orElse(entry.app);
            Map<String, String> variables = record == null
                    ? new HashMap<>()
                    : new CommandEnvironment(workspace, record, app, false).over(workspace.host());
            String command = entry.command;
            if (record == null) {
                int base = AppEnv.existing(app, workspace.reporter()).port().orElse(config.number(Key.PORTS_BASE));
                variables.put(
                        "PORT",
                        String.valueOf(
                                entry.web
                                        ? base + Math.max(0, config.apps().indexOf(app))
                                        : base + 100 * (1 + entries.indexOf(entry))));
            } else if (entry.web || appNamed(entry).isPresent()) {
                command = onPort(entry, Ports.of(record, config, app));
            } else {
                Procfile.literalPort(command)
                        .ifPresent(port -> workspace
                                .reporter()
                                .warn("`" + entry.name + "` names port " + port
                                        + ", which worktrees share; with $PORT each has its own"));
                variables.put(
                        "PORT", String.valueOf(record.ports().of(WorktreeRecord.Ports.PROCESS_PREFIX + entry.name)));
            }
            if (!workspace.host().system().isPosix()) {
                command = command.replaceAll("\\$PORT\\b|\\$\\{PORT}", "%PORT%");
            }
            boolean takesArguments = entry.equals(
                    selected.stream().filter(Entry::web).findFirst().orElse(selected.get(0)));
            List<String> shell = workspace.host().system().shell(command, takesArguments ? arguments : List.of());
            programs.add(new Supervisor.Program(
                    entry.name,
                    new Subprocess(workspace.host(), entry.app.files().root(), shell).with(variables)));
        }
        return programs;
    }

    /** Refuses a choice that cannot be run. */
    public void check(List<String> chosen) {
        if (entries.isEmpty()) {
            throw new Failure(
                    ErrorCode.NOTHING_TO_RUN,
                    "devenv does not know how to start this app",
                    "set [commands] dev = \"…\" in devenv.toml, or add a " + DevScript.PROCFILE);
        }
        chosen.stream().filter(name -> !names().contains(name)).findFirst().ifPresent(name -> {
            throw new Failure(
                    ErrorCode.USAGE,
                    "there is no worktree or process `" + name + "`",
                    Nearest.suggestion(name, names()) + "the processes are " + String.join(", ", names())
                            + "; arguments for the app go after --");
        });
    }

    private List<Entry> select(List<String> chosen) {
        check(chosen);
        return entries.stream()
                .filter(entry -> chosen.isEmpty() || chosen.contains(entry.name))
                .toList();
    }

    private String onPort(Entry entry, int port) {
        Optional<String> literal =
                Procfile.literalPort(entry.command).filter(written -> !written.equals(String.valueOf(port)));
        literal.ifPresent(written -> workspace
                .reporter()
                .progress("`" + entry.name + "` names port " + written + "; using " + port + " for this run"));
        return literal.isPresent() ? Procfile.withPort(entry.command, port) : entry.command;
    }

    private void collect(Config app, String label) {
        Optional<String> command = DevScript.command(app);
        Optional<Procfile> procfile = procfile(app);
        String web = label.isEmpty() ? "web" : label;
        if (app.isChosen(Key.COMMANDS_DEV) && command.isPresent()) {
            entries.add(new Entry(web, app, command.get(), true));
        } else if (DevScript.isProjectsOwn(app)) {
            entries.add(new Entry(web, app, "./" + DevScript.NAME, true));
        } else if (procfile.isPresent()) {
            procfile.get()
                    .commands()
                    .forEach((name, line) -> entries.add(new Entry(
                            label.isEmpty() ? name : label + "." + name,
                            app,
                            line,
                            procfile.get().webProcess().orElseThrow().equals(name))));
        } else {
            command.ifPresent(line -> entries.add(new Entry(web, app, line, true)));
        }
    }

    /** A line of the root's Procfile that bears an app's name gets that app's variables. */
    private Optional<Config> appNamed(Entry entry) {
        return config.apps().stream()
                .filter(app -> app.appName().equals(entry.name))
                .findFirst();
    }

    private Optional<Procfile> procfile(Config app) {
        return app.files()
                .read(DevScript.PROCFILE, workspace.reporter())
                .map(text -> Procfile.parse(text, DevScript.PROCFILE));
    }
}

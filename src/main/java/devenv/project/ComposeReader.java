package devenv.project;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.LocalPorts;
import devenv.config.Key;
import devenv.database.sql.SqlEngine;
import devenv.document.Tree;
import devenv.envfile.Dialect;
import devenv.envfile.EnvFile;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.state.WorktreeRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a checkout's Compose projects, and works out which of their services its apps connect to. */
final class ComposeReader {
    /** Where a project that is no app's often lies. Compose would name it after that directory in every checkout. */
    private static final List<String> PLACES = List.of("docker", ".docker", "compose", "infra", "dev");

    private static final Pattern RUNS_THE_APP =
            Pattern.compile("(?s)(.*\\b(docker[ -]compose|sail))\\b[^&;]* up\\b(?!.* (-d|--detach)\\b)[^&;]*");

    private final List<App> apps;
    private final Host host;
    private final List<String> accepted;
    private final List<ComposeProject> projects = new ArrayList<>();
    private final List<Exposure> exposures = new ArrayList<>();

    ComposeReader(List<App> apps, Host host) {
        this.apps = apps;
        this.host = host;
        this.accepted = apps.get(0).config().list(Key.ISOLATION_SHARE);
    }

    List<ComposeProject> projects() {
        return projects;
    }

    List<Exposure> exposures() {
        return exposures;
    }

    void read(Directory directory) {
        App app = apps.stream()
                .filter(one -> one.path().equals(directory.path()))
                .findFirst()
                .orElseThrow();
        ComposeFiles files = new ComposeFiles(directory.files(), "", ownVariables(app));
        read(directory.path(), files, app);
        for (String place : Stream.concat(PLACES.stream(), ComposeLimits.placesOfScripts(directory))
                .distinct()
                .toList()) {
            String path = directory.files().shown(place);
            if (directory.has(place)
                    && apps.stream().noneMatch(other -> other.path().equals(path))) {
                String text = directory.files().textOrMains(place + "/.env").orElse("");
                Map<String, String> variables = directory
                        .files()
                        .attempt(() -> new EnvFile(text, path + "/.env", Dialect.SHELL).values())
                        .orElse(Map.of());
                read(path, new ComposeFiles(directory.files(), place + "/", variables), app);
            }
        }
        exposures.addAll(ComposeLimits.ofScripts(directory, app.processes(), names -> clashOf(files, names)));
    }

    /** Compose reads only the {@code .env} beside its file. */
    private static Map<String, String> ownVariables(App app) {
        Map<String, String> variables = new HashMap<>(app.variables());
        app.settings().stream()
                .filter(setting -> setting.isInEnvFile() && !setting.file().startsWith(app.path()))
                .forEach(inherited -> variables.remove(inherited.key()));
        return variables;
    }

    private static Optional<String> clashOf(ComposeFiles files, List<String> names) {
        try {
            return ComposeLimits.firstFixed(files.merged(names), true).map(Tree::source);
        } catch (Failure notOneOfOurs) {
            return Optional.empty();
        }
    }

    private void read(String path, ComposeFiles files, App app) {
        List<String> names = files.names();
        if (names.isEmpty()) {
            files.undiscovered().forEach(name -> exposeFixedName(path, files, name));
        }
        if (names.isEmpty()
                || projects.stream().anyMatch(known -> known.directory().equals(path))) {
            return;
        }
        Tree model = Tree.NONE;
        String source = path.isEmpty() ? names.get(0) : path + "/" + names.get(0);
        try {
            model = files.merged(names);
        } catch (Failure unreadable) {
            exposures.add(new Exposure(
                    ComposeLimits.KIND, false, source, unreadable.headline(), unreadable.hint(), List.of()));
        }
        Map<String, String> chosen = app.config().table(Key.ENV);
        if (accepted.contains(ComposeLimits.KIND)) {
            exposures.add(new Exposure(ComposeLimits.KIND, true, source, source + " is main's project", "", List.of()));
        } else if (chosen.containsKey(ComposeProject.NAME_VARIABLE)
                || chosen.containsKey(ComposeProject.FILES_VARIABLE)) {
            leaveToTheUser(model);
        } else {
            Optional<String> clash = Stream.concat(
                            Stream.of(model.get("name")), ComposeLimits.firstFixed(model, true).stream())
                    .filter(Tree::exists)
                    .map(Tree::source)
                    .findFirst()
                    .or(() -> Optional.of("its directory's name").filter(any -> !path.isEmpty()));
            ComposeProject project =
                    new ComposeProject(path, names, files.override(), services(path, model, files, app), model, clash);
            projects.add(project);
            exposures.addAll(ComposeLimits.of(project, files::filled));
        }
    }

    /** A port that is taken stops Compose with an error, but a name that is main's lets it act on main's data. */
    private void exposeFixedName(String path, ComposeFiles files, String name) {
        Tree model;
        try {
            model = files.merged(List.of(name));
        } catch (Failure notOneOfOurs) {
            return;
        }
        Stream.concat(Stream.of(model.get("name")), ComposeLimits.firstFixed(model, false).stream())
                .filter(fixed -> fixed.exists() && !fixed.text().contains("$"))
                .findFirst()
                .ifPresent(fixed -> exposures.add(new Exposure(
                        ComposeLimits.KIND,
                        true,
                        fixed.source(),
                        fixed.source() + " fixes the name " + fixed.text() + ", so `docker compose -f " + name
                                + "` here would act on main's",
                        "set COMPOSE_FILE=" + name + " in main's " + (path.isEmpty() ? "" : path + "/")
                                + ".env, and leave -f out",
                        List.of())));
    }

    /** A project that {@code [env]} names has data under that name already. */
    private void leaveToTheUser(Tree model) {
        ComposeLimits.firstFixed(model, false)
                .filter(fixed -> !fixed.text().contains("$"))
                .ifPresent(fixed -> exposures.add(new Exposure(
                        ComposeLimits.KIND,
                        true,
                        fixed.source(),
                        fixed.source() + " fixes the name " + fixed.text() + ", which is main's too",
                        "take the COMPOSE_ variables out of [env], and devenv gives each worktree its own names",
                        List.of())));
    }

    private List<ComposeService> services(String path, Tree model, ComposeFiles files, App app) {
        // With no Docker here, whatever answers on these ports was started in another way, and is what the app needs.
        boolean usable = host.which("docker").isPresent();
        boolean getsMysql =
                apps.stream().anyMatch(one -> one.config().getsDatabases() && one.sqlEngine() == SqlEngine.MYSQL);
        boolean runsTheApp = app.equals(apps.get(0))
                && app.processes().stream()
                        .anyMatch(process -> process.web()
                                && RUNS_THE_APP.matcher(process.command()).matches());
        List<ComposeService> services = new ArrayList<>();
        model.get("services").fields().forEach((name, definition) -> {
            List<ComposeService.Port> written = ComposePorts.of(definition, files::filled);
            ComposeService plain = new ComposeService(name, written, false, false, false, definition);
            boolean replaced = plain.is(Kind.POSTGRESQL) || plain.is(Kind.REDIS) || (getsMysql && plain.is(Kind.MYSQL));
            boolean shared =
                    accepted.contains(name) || (!replaced && chosenByTheUser().anyMatch(plain::answers));
            boolean isTheApp = runsTheApp
                    && plain.isBuilt()
                    && services.stream()
                            .flatMap(other -> other.ports().stream())
                            .noneMatch(port -> port.name().equals(WorktreeRecord.Ports.WEB));
            List<ComposeService.Port> ports = new ArrayList<>();
            for (ComposeService.Port port : written) {
                String portName = isTheApp && ports.isEmpty()
                        ? WorktreeRecord.Ports.WEB
                        : port.inMain() == 0
                                ? ""
                                : "compose:" + (path.isEmpty() ? "" : path + ":") + name + ":" + port.inMain();
                boolean followed =
                        usable && !shared && !replaced && port.inMain() > 0 && (isTheApp || !isAnApps(port.inMain()));
                ports.add(new ComposeService.Port(portName, port.host(), port.inMain(), port.target(), followed));
            }
            // The app's own image would only take the ports that the app is about to open.
            boolean packagesAnApp = plain.isBuilt() && written.stream().anyMatch(port -> isAnApps(port.inMain()));
            boolean needed = !runsTheApp
                    && !packagesAnApp
                    && ports.stream().anyMatch(port -> port.followed() && isNamed(port.inMain(), definition));
            services.add(new ComposeService(name, ports, shared, needed, replaced, definition));
            if (isTheApp && app.engine().isPresent() && app.config().getsDatabases()) {
                exposures.add(new Exposure(
                        ComposeLimits.KIND,
                        false,
                        definition.source(),
                        "the app runs in the service `" + name
                                + "`, where the addresses that devenv sets in .env lead nowhere",
                        "start it on this machine with [commands] dev, or set [database] provider = \"none\"",
                        List.of(name)));
            }
        });
        return services;
    }

    /** A file for deployment often publishes the port that the app has in development. */
    private boolean isAnApps(int port) {
        return apps.stream()
                .filter(App::serves)
                .anyMatch(app -> app.statedPort().orElse(app.config().number(Key.PORTS_USUAL)) == port
                        || app.listening().listeners().stream().anyMatch(listener -> listener.mainPort() == port));
    }

    /** Whether an app has this port in a setting that a variable can move. */
    private boolean isNamed(int port, Tree service) {
        String published = service.get("ports").items().stream()
                .map(entry -> entry.text() + entry.get("published").text())
                .collect(Collectors.joining(" "));
        return uses(Use.Fate.SHARED)
                        .anyMatch(connection -> connection.address().isLocal()
                                && connection.port() == port
                                && connection.onPort(port, false).isPresent())
                || apps.stream()
                        .anyMatch(app -> app.settings().stream()
                                .filter(setting -> !setting.variable().isEmpty())
                                // A framework's settings list every server that it could use, each on its usual port.
                                .filter(setting -> setting.isInEnvFile()
                                        || Kind.onPort(port).isEmpty())
                                .anyMatch(setting ->
                                        LocalPorts.in(setting.value()).contains(port)
                                                // A variable that only tells Compose where to publish is no connection.
                                                || (LocalPorts.bare(setting, app.settings()) == port
                                                        && (!published.contains(setting.variable())
                                                                || LocalPorts.hostOf(setting, app.settings())
                                                                        .isPresent()))));
    }

    /** Those that stay on main's server: accepted, or given a name of their own on it. */
    private Stream<Connection> chosenByTheUser() {
        return apps.stream()
                .flatMap(app -> app.uses().stream()
                        .filter(use -> use.fate() == Use.Fate.ACCEPTED || app.derives(use.connection()))
                        .map(Use::connection));
    }

    private Stream<Connection> uses(Use.Fate fate) {
        return apps.stream()
                .flatMap(app -> app.uses().stream())
                .filter(use -> use.fate() == fate)
                .map(Use::connection);
    }
}

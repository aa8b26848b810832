package devenv.project;

import static java.util.Objects.requireNonNull;

import devenv.config.Key;
import devenv.config.Profiles;
import devenv.platform.Host;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** An app's package managers: its language's, and a JavaScript one beside it where the app needs that too. */
final class Packages {
    private final Stack stack;
    private final Optional<Installer> own;
    private final Optional<Installer> beside;
    private final boolean installsOwn;
    private final Vocabulary vocabulary;

    Packages(Discovery.Found app, Directories directories, Profiles profiles, Host host) {
        this.stack = app.stack();
        Directory directory = stack.directory();
        this.own = stack.whole() || stack.language().isEmpty()
                ? Optional.empty()
                : Installer.of(directory, stack.language(), directories, profiles);
        // Packages that only hold linters or hooks are installed if main's developer installed them.
        boolean builds = Stream.of("dev", "build")
                .anyMatch(name -> directory.scripts().ofPackage(name).isPresent());
        this.beside = Optional.of(directory)
                .filter(any -> !stack.whole()
                        && !stack.language().equals(Installer.JAVASCRIPT)
                        && directory.has("package.json"))
                .flatMap(any -> Installer.in(directory, Installer.JAVASCRIPT, profiles))
                .filter(installer -> directory.files().mainHas("node_modules")
                        || (builds
                                && app.role() != App.Role.ROOT
                                && host.which(installer.profile().name()).isPresent()));
        boolean onlyTools = app.role() == App.Role.ROOT
                ? directory.config().declaredApps().isEmpty()
                : !stack.config().flag(Key.STANDALONE, true)
                        && directory.path().isEmpty()
                        && stack.migrations().isEmpty()
                        && !stack.language().equals(Installer.JAVASCRIPT);
        this.installsOwn = !onlyTools
                || own.filter(installer ->
                                installer.isUsedInMain() || directory.files().mainHas("node_modules"))
                        .isPresent();
        Map<String, String> words =
                new HashMap<>(own.map(installer -> installer.words(directory)).orElse(Map.of()));
        // A module that is built from others cannot be run from its own directory alone.
        if (directory.linked().stream().anyMatch(other -> !other.holds(directory))) {
            words.keySet().stream()
                    .filter(name -> name.endsWith("_with_modules"))
                    .toList()
                    .forEach(name -> words.put(name.replace("_with_modules", ""), requireNonNull(words.get(name))));
        }
        this.vocabulary = new Vocabulary(words, directory, stack.config());
    }

    String name() {
        return own.map(installer -> installer.profile().name()).orElse("");
    }

    List<Installer> installers() {
        return Stream.concat(own.filter(any -> installsOwn).stream(), beside.stream())
                .toList();
    }

    Vocabulary vocabulary() {
        return vocabulary;
    }

    /** The server for the front end's files, where a framework of another language has a script for one. */
    Optional<AppProcess> assets(Start start) {
        Directory directory = stack.directory();
        return beside.flatMap(installer -> stack.config().list(Key.START_SCRIPTS).stream()
                .flatMap(name -> directory.scripts().ofPackage(name).stream())
                .filter(script -> script.last()
                        .filter(call -> Start.portRule(call, stack.config()).equals("option"))
                        .isPresent())
                .findFirst()
                .flatMap(script -> start.invocation(
                                script, new Vocabulary(installer.words(directory), directory, stack.config()))
                        .map(command ->
                                new AppProcess(script.last().orElseThrow().program(), command, false))));
    }
}

package devenv.project;

import devenv.address.Setting;
import devenv.config.Config;
import devenv.platform.Reporter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Works out one app's processes, and every port that they open or call. */
record AppPorts(Discovery.Found app, Config config, Start start, Packages packages, Map<String, String> variables) {
    /**
     * @param stated the port that the app gives itself in the main checkout
     * @param addresses the local addresses that stand outside its env and settings files
     * @param fixed the ports that devenv cannot move
     */
    record Read(
            List<AppProcess> processes,
            Optional<Integer> stated,
            Listening listening,
            List<Setting> addresses,
            List<Exposure> fixed) {}

    /** @param own its settings, less the pieces of its connections */
    Read read(List<Setting> own, List<Discovery.Found> others, Reporter reporter) {
        Stack stack = app.stack();
        List<Setting> addresses = new ArrayList<>();
        if (start.script().filter(ParallelScript::runsSeveral).isPresent()) {
            addresses.addAll(SideListeners.ofVite(stack.directory(), variables, own));
        }
        List<Setting> settings = Stream.concat(own.stream(), addresses.stream()).toList();
        List<AppProcess> processes = app.role() == App.Role.LIBRARY ? List.of() : processes(settings, others, reporter);
        List<Setting> browserTests = SideListeners.ofBrowserTests(stack.directory(), variables);
        Listening listening =
                new SideListeners(stack, config, start).find(settings, browserTests, processes, packages.name());
        addresses.addAll(browserTests);
        boolean hasNeighbour = processes.size() > 1
                || others.stream().anyMatch(other -> other.role() != App.Role.ROOT && other.role() != App.Role.LIBRARY);
        if (listening.hasPages() && stack.language().equals(Installer.JAVASCRIPT) && hasNeighbour) {
            addresses.addAll(AddressesInSource.of(stack.directory().files(), variables));
        }
        Listeners listeners = new Listeners(stack, config, start, settings, processes, variables);
        listeners.portVariable().ifPresent(addresses::add);
        boolean runs = app.role() != App.Role.LIBRARY && (app.role() != App.Role.ROOT || start.isSpelledOut());
        return new Read(
                processes, listeners.statedPort(), listening, addresses, runs ? listeners.fixed(reporter) : List.of());
    }

    private List<AppProcess> processes(List<Setting> settings, List<Discovery.Found> others, Reporter reporter) {
        List<String> companions = others.stream()
                .filter(other -> other.role() == App.Role.COMPANION)
                .map(other -> other.stack().directory().path())
                .toList();
        return start.script()
                .filter(any -> app.role() != App.Role.ROOT
                        && !start.isSpelledOut()
                        && !app.stack().whole())
                .flatMap(script ->
                        new ParallelScript(app.stack(), packages.vocabulary(), settings).split(script, companions))
                .orElseGet(() -> start.processes(packages.assets(start), reporter));
    }
}

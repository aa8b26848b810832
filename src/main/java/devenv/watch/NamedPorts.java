package devenv.watch;

import devenv.address.Connection;
import devenv.address.Connections;
import devenv.address.Kind;
import devenv.address.Words;
import devenv.config.Key;
import devenv.project.App;
import devenv.project.Project;
import devenv.project.Use;
import devenv.state.WorktreeRecord;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What a project's settings say of a port. */
record NamedPorts(Project project, WorktreeRecord record, boolean forTests) {
    Optional<Kind> kindOn(int port) {
        return usesOn(port).map(use -> use.connection().kind()).findFirst().or(() -> Kind.onPort(port));
    }

    Stream<Use> usesOn(int port) {
        return project.all().stream()
                .flatMap(app -> app.uses().stream())
                .filter(use -> portOf(use.connection()) == port);
    }

    /** Whether a template under {@code [env]} works it out, as <code>{{ port + 1000 }}</code> does. */
    boolean isDerived(int port) {
        String number = String.valueOf(port);
        return project.all().stream()
                .anyMatch(app -> app.config().table(Key.ENV).entrySet().stream()
                        .anyMatch(line -> !Words.of(line.getValue()).contains(number)
                                && Words.of(variablesOf(app).getOrDefault(line.getKey(), ""))
                                        .contains(number)));
    }

    /** Whether the user gives each worktree an index or a database of its own on a shared server. */
    boolean isDivided(int port) {
        return project.all().stream()
                .anyMatch(app -> app.uses().stream()
                                .anyMatch(use -> !use.moves()
                                        && app.derives(use.connection())
                                        && portOf(use.connection().under(variablesOf(app))) == port)
                        || Connections.in(variablesOf(app)).stream()
                                .anyMatch(connection -> app.derives(connection) && portOf(connection) == port));
    }

    private Map<String, String> variablesOf(App app) {
        return record.rendering().variablesAt(app.path(), forTests);
    }

    private static int portOf(Connection connection) {
        return connection.address().port() == 0
                ? connection.kind().usualPort()
                : connection.address().port();
    }
}

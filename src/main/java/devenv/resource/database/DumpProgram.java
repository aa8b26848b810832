package devenv.resource.database;

import devenv.config.Key;
import devenv.platform.Host;
import devenv.process.Subprocess;
import devenv.project.App;
import devenv.project.Gap;
import devenv.state.DatabaseRecord;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code pg_dump} on the PATH, which refuses a server that is newer than itself. */
final class DumpProgram {
    private static final Pattern MAJOR = Pattern.compile("^(?:embedded|installed):(\\d+)");

    private DumpProgram() {}

    static Optional<Gap> gap(App app, DatabaseRecord database, Host host) {
        Matcher server = MAJOR.matcher(database.server());
        if (!app.config().flag(Key.DATABASE_DUMPS, false)
                || database.role() != DatabaseRecord.Role.LIVE
                || !server.find()) {
            return Optional.empty();
        }
        int needed = Integer.parseInt(server.group(1));
        Optional<Integer> found = host.which("pg_dump")
                .map(program -> new Subprocess(host, host.directory(), List.of(program.toString(), "--version"))
                        .capture()
                        .out())
                .flatMap(answer ->
                        Pattern.compile("\\d{1,3}").matcher(answer).results().findFirst())
                .map(number -> Integer.parseInt(number.group()));
        // With none at all, main does without it too.
        return found.filter(version -> version < needed)
                .map(version -> new Gap(
                        Gap.Code.MISSING_PROGRAM,
                        app.title() + " dumps its schema as it migrates, and pg_dump " + version
                                + " refuses PostgreSQL " + needed,
                        "install postgresql-client-" + needed + ", or Homebrew's postgresql@" + needed
                                + "; or have devenv run your own PostgreSQL, with [database] binaries"));
    }
}

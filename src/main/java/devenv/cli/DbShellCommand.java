package devenv.cli;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Host;
import devenv.platform.Signals;
import devenv.process.Subprocess;
import devenv.state.DatabaseRecord;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "shell",
        description = "Open psql or pgcli; or run SQL, which needs neither.",
        footer = {"  devenv db shell", "  devenv db shell 42 -c 'SELECT * FROM users'"})
final class DbShellCommand extends Action {
    @Mixin
    Target target;

    @Option(names = "--test", description = "The test database.")
    boolean test;

    @Option(
            names = {"-c", "--command"},
            paramLabel = "SQL",
            description = "Run this, and print its rows.")
    @Nullable
    String sql;

    @Override
    int run(Context context) {
        DatabaseRecord database = DbCommand.database(context, target.resolve(context), test);
        Endpoint endpoint = context.workspace().serverOf(database).start();
        if (sql != null) {
            try (Session session = Session.open(endpoint, database.name())) {
                List<Session.Table> tables = session.execute(sql);
                context.print(tables, tables.stream().map(DbShellCommand::text).collect(Collectors.joining("\n\n")));
                return 0;
            }
        }
        Host host = context.host();
        Path client = host.which("psql")
                .or(() -> host.which("pgcli"))
                .orElseThrow(() -> new Failure(
                        ErrorCode.NOT_FOUND,
                        "neither psql nor pgcli is installed",
                        "install one, or use `devenv db shell -c SQL`"));
        Signals.leaveInterruptToChildren();
        return new Subprocess(host, host.directory(), List.of(client.toString()))
                .with(endpoint.libpqVariables(database.name()))
                .runOnTerminal();
    }

    private static String text(Session.Table table) {
        List<List<String>> rows =
                Stream.concat(Stream.of(table.columns()), table.rows().stream()).toList();
        int[] widths = IntStream.range(0, table.columns().size())
                .map(i ->
                        rows.stream().mapToInt(row -> row.get(i).length()).max().orElse(0))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(i ->
                                row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
                        .collect(Collectors.joining(" | "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }
}

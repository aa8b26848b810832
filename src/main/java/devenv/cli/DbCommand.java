package devenv.cli;

import devenv.platform.Disk;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import devenv.workspace.Checkout;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
        name = "db",
        description = "Work with one worktree's databases.",
        subcommands = {
            DbUrlCommand.class, DbShellCommand.class, DbMigrateCommand.class, DbResetCommand.class,
            DbSnapshotCommand.class, DbRollbackCommand.class, DbDiffCommand.class, DbCheckCommand.class
        },
        footer = "  devenv db shell -c 'SELECT count(*) FROM users'")
final class DbCommand extends Group {
    /** Inside an app that has databases of its own, those. */
    static DatabaseRecord database(Context context, Checkout checkout, boolean test) {
        WorktreeRecord record = checkout.managed();
        Path here = Disk.real(context.host().directory());
        return record.rendering().apps().entrySet().stream()
                .filter(app -> !app.getKey().isEmpty()
                        && here.startsWith(
                                checkout.path().resolve(app.getValue().directory())))
                .flatMap(app -> record.database(DatabaseRecord.keyOf(app.getKey(), test)).stream())
                .findFirst()
                .or(() -> record.database(DatabaseRecord.keyOf("", test)))
                .orElseThrow(checkout::lacksDatabase);
    }
}

package devenv.cli;

import devenv.state.DatabaseRecord;
import devenv.workspace.Checkout;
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
    static DatabaseRecord database(Checkout checkout, boolean test) {
        return checkout.managed().database(DatabaseRecord.keyOf("", test)).orElseThrow(checkout::lacksDatabase);
    }
}

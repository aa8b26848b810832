package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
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
        return checkout.managed()
                .database(DatabaseRecord.keyOf("", test))
                .orElseThrow(() -> new Failure(
                        ErrorCode.NOT_SET_UP,
                        checkout.name() + " has no PostgreSQL database",
                        "check [database] in devenv.toml, then run `devenv up`"));
    }
}

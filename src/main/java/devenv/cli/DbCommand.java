package devenv.cli;

import picocli.CommandLine.Command;

@Command(
        name = "db",
        description = "Work with one worktree's databases.",
        subcommands = {
            DbUrlCommand.class,
            DbShellCommand.class,
            DbMigrateCommand.class,
            DbResetCommand.class,
            DbSnapshotCommand.class,
            DbRollbackCommand.class,
            DbImportCommand.class,
            DbDiffCommand.class,
            DbCheckCommand.class
        },
        footer = "  devenv db shell -c 'SELECT count(*) FROM users'")
final class DbCommand extends Group {}

package devenv.project;

import devenv.config.ProjectFiles;
import devenv.database.migrate.MigrationFiles;
import devenv.database.migrate.MigrationSet;
import devenv.text.Digest;
import java.util.List;

/**
 * How an app's database gets its tables.
 *
 * @param tool its name in reports; empty if none was found
 * @param command what devenv runs; empty where it applies the SQL itself, or the app does as it starts
 * @param inputs the paths, from the app's directory, that decide what the command makes
 * @param directories those of the Flyway migrations that devenv applies
 * @param loadsEnvFile whether the command lets an env file replace the variables that it is given
 * @param locations where Flyway migrations were looked for
 */
public record Migration(
        String tool,
        String command,
        List<String> inputs,
        List<String> directories,
        boolean loadsEnvFile,
        MigrationSet.Locations locations) {
    /** The tool of an app whose own code makes its tables as it starts. */
    public static final String BY_APP = "app";

    /** The tool of a command that devenv knows nothing more of. */
    public static final String BY_COMMAND = "command";

    static final Migration NONE = atStart("");

    static Migration byCommand(String tool, String command, List<String> inputs, boolean loadsEnvFile) {
        return new Migration(tool, command, inputs, List.of(), loadsEnvFile, MigrationSet.Locations.NONE);
    }

    static Migration byFlyway(List<String> directories) {
        return new Migration(MigrationSet.FLYWAY, "", List.of(), directories, false, MigrationSet.Locations.NONE);
    }

    static Migration atStart(String tool) {
        return new Migration(tool, "", List.of(), List.of(), false, MigrationSet.Locations.NONE);
    }

    Migration lookingIn(MigrationSet.Locations places) {
        return new Migration(tool, command, inputs, directories, loadsEnvFile, places);
    }

    public boolean exists() {
        return !tool.isEmpty();
    }

    public boolean byCommand() {
        return !command.isEmpty();
    }

    /** Changes when there is something new to apply. */
    public String fingerprint(ProjectFiles files) {
        return byCommand()
                ? Digest.of(command, files.fingerprint(inputs))
                : MigrationFiles.in(files.root(), directories).fingerprint();
    }
}

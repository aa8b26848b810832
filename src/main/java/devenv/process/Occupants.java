package devenv.process;

import devenv.platform.Disk;
import devenv.platform.ProcessTable;
import java.nio.file.Path;
import java.util.List;

/** The processes that have their current directory somewhere, as a shell or an editor does. */
public final class Occupants {
    private Occupants() {}

    /** Those of the user's that stand in or below a directory, this one aside. */
    public static List<ProcessHandle> of(Path directory) {
        Path real = Disk.real(directory);
        ProcessTable table = new ProcessTable();
        return ProcessTable.programs()
                .filter(process -> !process.equals(ProcessHandle.current()))
                .filter(process -> table.directoryOf(process.pid())
                        .filter(place -> place.startsWith(real))
                        .isPresent())
                .toList();
    }
}

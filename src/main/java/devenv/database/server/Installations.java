package devenv.database.server;

import static java.util.Objects.requireNonNullElse;

import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.text.Wildcard;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds a database's programs: on the PATH, and where packages keep them off it, beside one of its directories. */
public final class Installations {
    /** From the parent of a directory on the PATH. They are Debian's, Red Hat's, Homebrew's and MySQL's own. */
    private static final List<String> BESIDE_THE_PATH = List.of(
            "sbin",
            "libexec",
            "lib/postgresql/*/bin",
            "pgsql-*/bin",
            "opt/postgresql*/bin",
            "opt/mysql*/bin",
            "opt/mariadb*/bin",
            "mysql/bin");

    private Installations() {}

    /** The {@code pg_restore} of the newest PostgreSQL, which reads the archives of every other. */
    public static Optional<Path> pgRestore(Host host) {
        return InstalledPostgres.all(host).stream()
                .flatMap(found -> in(found.directory(), "pg_restore", host).stream())
                .findFirst()
                .or(() -> having("pg_restore", host).stream().findFirst());
    }

    /** Each installation's program of this name, in the order of the PATH. */
    public static List<Path> having(String name, Host host) {
        List<Path> directories = new ArrayList<>(host.searchPath());
        host.searchPath().stream()
                .map(Disk::parent)
                .distinct()
                .forEach(prefix -> BESIDE_THE_PATH.forEach(pattern -> directories.addAll(matching(prefix, pattern))));
        Set<Path> seen = new HashSet<>();
        return directories.stream()
                .flatMap(directory -> in(directory, name, host).stream())
                .filter(program -> seen.add(Disk.real(program)))
                .toList();
    }

    static Optional<Path> in(Path directory, String name, Host host) {
        return Optional.of(directory.resolve(host.system().isPosix() ? name : name + ".exe"))
                .filter(program -> Files.isRegularFile(program) && Files.isExecutable(program));
    }

    private static List<Path> matching(Path prefix, String pattern) {
        List<Path> found = List.of(prefix);
        for (String step : pattern.split("/")) {
            found = found.stream()
                    .flatMap(parent -> !step.contains("*")
                            ? Stream.of(parent.resolve(step))
                            : Arrays.stream(requireNonNullElse(parent.toFile().list(), new String[0]))
                                    .filter(name -> Wildcard.matches(step, name))
                                    .sorted(Comparator.reverseOrder())
                                    .map(parent::resolve))
                    .toList();
        }
        return found;
    }
}

package devenv.database.server;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.process.Subprocess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A PostgreSQL that a package manager has put on this machine. devenv uses its programs, and never its clusters. */
record InstalledPostgres(Path directory, int major, Host host) implements Programs {
    /** The newest first. */
    static List<InstalledPostgres> all(Host host) {
        return Installations.having("initdb", host).stream()
                .flatMap(program -> in(Disk.parent(program), host).stream())
                .sorted(Comparator.comparingInt(found -> -found.major))
                .toList();
    }

    static Optional<InstalledPostgres> in(Path directory, Host host) {
        return ask(directory, "postgres", "--version", host)
                .flatMap(answer ->
                        Pattern.compile("\\d{2,3}").matcher(answer).results().findFirst())
                .map(number -> new InstalledPostgres(directory, Integer.parseInt(number.group()), host))
                .filter(found -> found.major >= 13);
    }

    @Override
    public Path program(String name) {
        return in(directory, host)
                .filter(now -> now.major == major)
                .flatMap(now -> Installations.in(directory, name, host))
                .orElseThrow(() -> new Failure(
                        ErrorCode.SERVER_UNAVAILABLE,
                        "these databases need PostgreSQL " + major + ", which is no longer in " + directory,
                        "install it there again; their data is kept"));
    }

    boolean has(Collection<String> extensions) {
        Path prefix = Disk.parent(Disk.parent(Disk.real(directory.resolve("initdb"))));
        // Some systems leave pg_config to a package for developers.
        List<Path> shares = ask(directory, "pg_config", "--sharedir", host)
                .map(answer -> List.of(Path.of(answer.strip())))
                .orElseGet(() -> List.of(
                        prefix.resolve("share"),
                        prefix.resolve("share/postgresql"),
                        prefix.resolve("../../../share/postgresql/" + major)));
        return extensions.stream()
                .allMatch(name -> shares.stream()
                        .anyMatch(share -> Files.exists(share.resolve("extension/" + name + ".control"))));
    }

    private static Optional<String> ask(Path directory, String name, String option, Host host) {
        return Installations.in(directory, name, host)
                .map(program -> new Subprocess(host, directory, List.of(program.toString(), option)).capture())
                .filter(Subprocess.Result::succeeded)
                .map(Subprocess.Result::out);
    }
}

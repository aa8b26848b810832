package devenv.database.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.process.Subprocess;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/** A dump on disk: SQL, gzipped or not, or one of PostgreSQL's archives, which {@code pg_restore} turns into SQL. */
public final class DumpFile {
    private static final byte[] GZIP = {0x1f, (byte) 0x8b};
    private static final int HEAD = 512;

    private final Path path;
    private final Host host;
    private final Supplier<Optional<Path>> pgRestore;
    private final Reporter reporter;

    public DumpFile(Path path, Host host, Supplier<Optional<Path>> pgRestore, Reporter reporter) {
        this.path = path;
        this.host = host;
        this.pgRestore = pgRestore;
        this.reporter = reporter;
        if (!Disk.exists(path) || Files.isDirectory(path)) {
            throw new Failure(
                    ErrorCode.NOT_FOUND,
                    "there is no file " + path,
                    "name a dump: plain or gzipped SQL, or what `pg_dump -Fc` writes");
        }
    }

    public Path path() {
        return path;
    }

    public boolean isSqliteDatabase() {
        return Files.isRegularFile(path)
                && Disk.attempt("read", path, () -> {
                    try (InputStream in = new BufferedInputStream(Files.newInputStream(path))) {
                        return startsWith(head(in), "SQLite format 3\0".getBytes(UTF_8));
                    }
                });
    }

    /** Hands each statement to {@code loader}. A failure names the file and the line. */
    public void load(SqlEngine engine, BiConsumer<SqlStatement, SqlReader> loader) {
        reporter.progress("importing " + Disk.name(path));
        try (InputStream file = new BufferedInputStream(
                new Progress(new FileInputStream(path.toFile()), path.toFile().length(), reporter))) {
            InputStream in =
                    startsWith(head(file), GZIP) ? new BufferedInputStream(new GZIPInputStream(file, 1 << 16)) : file;
            if (startsWith(head(in), "PGDMP".getBytes(UTF_8))) {
                loadArchive(in, engine, loader);
            } else {
                loadText(asUtf8(in), engine, loader);
            }
        } catch (IOException cause) {
            throw Disk.failure("read", path, cause);
        }
    }

    private void loadArchive(InputStream archive, SqlEngine engine, BiConsumer<SqlStatement, SqlReader> loader) {
        if (engine != SqlEngine.POSTGRESQL) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    path + " is a dump of PostgreSQL, and the app uses " + engine.title(),
                    "name one of " + engine.title());
        }
        Path program = pgRestore
                .get()
                .orElseThrow(() -> new Failure(
                        ErrorCode.NOT_FOUND,
                        path + " is in PostgreSQL's custom format, and pg_restore is not installed",
                        "install PostgreSQL's client programs, or make the dump with --format=plain"));
        Subprocess.Result result = new Subprocess(
                        host,
                        host.directory(),
                        List.of(program.toString(), "--no-owner", "--no-privileges", "--file=-"))
                .filter(archive, sql -> loadText(sql, engine, loader));
        if (!result.succeeded()) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    Failure.listing(
                            program + " cannot read " + path,
                            result.err().lines().limit(3).toList()),
                    "use a pg_restore that is as new as the pg_dump that made it, and check that the file is whole");
        }
    }

    private void loadText(InputStream in, SqlEngine engine, BiConsumer<SqlStatement, SqlReader> loader) {
        SqlReader reader = new SqlReader(in, engine);
        boolean any = false;
        try {
            for (var statement = reader.next(); statement.isPresent(); statement = reader.next()) {
                loader.accept(statement.get(), reader);
                any = true;
            }
        } catch (Failure failure) {
            throw new Failure(
                    failure.code(),
                    path + ":" + reader.line() + ": " + failure.message(),
                    failure.code() == ErrorCode.DATABASE_FAILED
                            ? "it must be a dump of one " + engine.title()
                                    + " database, with its tables as well as its rows"
                            : failure.hint(),
                    failure);
        }
        if (reader.awaitsLastLine()) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    path + " is cut short: it lacks the comment that says the dump is complete",
                    "make or fetch it again; if you shortened it yourself, take out the comments at its top too");
        }
        if (!any) {
            throw new Failure(
                    ErrorCode.BAD_FILE, path + " holds no SQL", "check that the dump was made without an error");
        }
    }

    /** PowerShell writes what is redirected in UTF-16, and editors add a byte-order mark. */
    private InputStream asUtf8(InputStream in) throws IOException {
        byte[] head = head(in);
        if (startsWith(head, new byte[] {(byte) 0xff, (byte) 0xfe})
                || startsWith(head, new byte[] {(byte) 0xfe, (byte) 0xff})) {
            return ReaderInputStream.builder()
                    .setReader(new InputStreamReader(in, StandardCharsets.UTF_16))
                    .setCharset(UTF_8)
                    .get();
        }
        if (new String(head, 0, Math.min(head.length, 16), ISO_8859_1).indexOf(0) >= 0) {
            throw new Failure(ErrorCode.BAD_FILE, path + " is not SQL", "unpack it first; only gzip is read as it is");
        }
        in.skipNBytes(startsWith(head, "\uFEFF".getBytes(UTF_8)) ? 3 : 0);
        return in;
    }

    private static byte[] head(InputStream in) throws IOException {
        in.mark(HEAD);
        byte[] head = in.readNBytes(HEAD);
        in.reset();
        return head;
    }

    private static boolean startsWith(byte[] bytes, byte[] start) {
        return bytes.length >= start.length && Arrays.equals(bytes, 0, start.length, start, 0, start.length);
    }
}

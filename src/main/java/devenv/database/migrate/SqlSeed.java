package devenv.database.migrate;

import devenv.config.ProjectFiles;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.Digest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** SQL files that fill a new development database, all or nothing. */
final class SqlSeed implements Step {
    private final List<Script> scripts = new ArrayList<>();
    private final String hash;

    SqlSeed(String before, ProjectFiles files, List<String> patterns) {
        Digest digest = new Digest().add(before).add("seed");
        for (String pattern : patterns) {
            List<Path> found = files.matching(pattern);
            if (found.isEmpty()) {
                throw new Failure(
                        ErrorCode.BAD_CONFIG,
                        "`" + pattern + "` in `migrate.seed` matches no file in the worktree",
                        "commit it, or correct its path");
            }
            found.forEach(file -> scripts.add(Script.read(files.root(), file, "")));
        }
        scripts.forEach(script -> digest.add(script.text()));
        hash = digest.hex();
    }

    /** {@code db/seed.sql} is a file, and {@code psql -f db/seed.sql} a command. */
    static boolean isNamedBy(List<String> entries) {
        return entries.stream()
                .allMatch(entry -> entry.matches("(?i)[^<>|&;]*\\.sql") && !entry.matches("[^/\\s]*\\s.*|.*\\s-.*"));
    }

    @Override
    public String hash() {
        return hash;
    }

    @Override
    public boolean isCacheable() {
        return scripts.stream().noneMatch(Script::storesDatabaseName);
    }

    @Override
    public void apply(Endpoint server, String database) {
        try (Session session = Session.open(server, database)) {
            session.execute("BEGIN");
            scripts.forEach(script -> run(script, session));
            session.execute("COMMIT");
        }
    }

    private static void run(Script script, Session session) {
        try {
            for (Dump.Part part : Dump.split(script.text())) {
                String rows = part.rows();
                if (rows == null) {
                    session.execute(part.sql());
                } else {
                    session.copyIn(part.sql(), rows);
                }
            }
            // A dump empties the path, which the next file would inherit.
            session.execute("RESET search_path");
        } catch (Failure failure) {
            throw new Failure(
                    ErrorCode.MIGRATION_FAILED,
                    script.path() + ": " + failure.message(),
                    "correct the seed, then run `devenv up`",
                    failure);
        }
    }
}

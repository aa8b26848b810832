package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.envfile.EnvFile;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.state.WorktreeRecord;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Points values that still mean the main checkout, or where the worktree used to be, at the worktree. */
final class Readdressing {
    private static final Pattern SQLITE_FILE =
            Pattern.compile("(?<![\\w.}])(/[^/\\s\"'][^\"'?\\n]*\\.(?:sqlite3?|db))\\b");

    private final Map<String, Object> variables;
    private final Host host;
    private final Set<Integer> mainPorts;
    private final Map<String, String> databaseUrls = new HashMap<>();

    /** @param main what the main checkout's env files, or their samples, say */
    Readdressing(Config app, AppEnv main, Map<String, Object> variables, Host host) {
        this.variables = variables;
        this.host = host;
        // Where the app states its port, any other local address is some other program's.
        mainPorts = main.port()
                .map(Set::of)
                .orElseGet(() -> new HashSet<>(List.of(app.number(Key.PORTS_BASE), app.number(Key.PORTS_USUAL))));
        main.testDatabase(host).ifPresent(database -> redirect(database, "test_db"));
        main.database(host).ifPresent(database -> redirect(database, "db"));
    }

    /** For a file that has just come from the main checkout or a sample. */
    void leaveMain(EnvFile file) {
        mainPorts.forEach(port -> leavePort(file, port));
        AppEnv.of(List.of(file)).expanded().forEach((key, value) -> {
            String url = DatabaseUrls.isOne(value) ? databaseUrls.get(identity(ServerUrl.parse(value, host))) : null;
            if (url != null) {
                file.set(key, DatabaseUrls.inFormOf(value, url));
            } else if (key.contains("DB") || key.contains("DATABASE") || key.contains("SQLITE")) {
                file.edit(key, this::ownSqliteFile);
            }
        });
    }

    EnvFile moved(EnvFile file) {
        EnvFile copy = file.copy();
        leaveMain(copy);
        return copy;
    }

    /** Follows a change of the worktree's port or database server, given the variables from before it. */
    void leave(EnvFile file, Map<String, String> previous, WorktreeRecord record) {
        String port = previous.getOrDefault("PORT", "");
        if (port.matches("\\d{1,5}")) {
            leavePort(file, Integer.parseInt(port));
        }
        Map.of("DATABASE_URL", "db", "TEST_DATABASE_URL", "test_db").forEach((key, variable) -> {
            String old = previous.getOrDefault(key, "");
            if (DatabaseUrls.isOne(old)
                    && record.ownDatabases().stream()
                            .anyMatch(own -> own.name().equals(DatabaseUrls.databaseOf(old)))) {
                urlOf(variable)
                        .filter(url -> !DatabaseUrls.placeOf(url).equals(DatabaseUrls.placeOf(old)))
                        .ifPresent(url -> leaveDatabase(file, old, url));
            }
        });
    }

    private static void leaveDatabase(EnvFile file, String old, String url) {
        file.literalValues().forEach((key, value) -> {
            if (DatabaseUrls.isOne(value) && DatabaseUrls.placeOf(value).equals(DatabaseUrls.placeOf(old))) {
                file.set(key, DatabaseUrls.inFormOf(value, url));
            }
        });
    }

    private void leavePort(EnvFile file, int port) {
        String local = "(\\blocalhost|\\b127\\.0\\.0\\.1|\\b0\\.0\\.0\\.0|\\[::1]):" + port + "\\b";
        file.values().forEach((key, value) -> {
            if (value.contains(":" + port)) {
                file.edit(key, text -> text.replaceAll(local, "$1:" + variables.get("port")));
            }
        });
    }

    /** A relative path is the worktree's own already. */
    private String ownSqliteFile(String text) {
        return SQLITE_FILE.matcher(text).replaceAll(match -> {
            Path file = Path.of(match.group(1));
            Path main = Path.of(String.valueOf(variables.get("main_path")));
            Path own = Path.of(String.valueOf(variables.get("path")));
            // In sqlite:///name the slashes are the URL's, and the name is relative.
            boolean relative = text.startsWith("sqlite://", match.start() - "sqlite://".length());
            Path moved =
                    own.resolve(file.startsWith(main) ? main.relativize(file).toString() : Disk.name(file));
            return Matcher.quoteReplacement(
                    (relative && !file.startsWith(main)) || file.startsWith(own) ? match.group() : moved.toString());
        });
    }

    private void redirect(Endpoint database, String variable) {
        urlOf(variable).ifPresent(url -> databaseUrls.put(identity(database), url));
    }

    private Optional<String> urlOf(String variable) {
        return variables.get(variable) instanceof Map<?, ?> ours && ours.get("url") instanceof String url
                ? Optional.of(url)
                : Optional.empty();
    }

    private static String identity(Endpoint database) {
        return database.host().replace("127.0.0.1", "localhost") + "/" + database.database();
    }
}

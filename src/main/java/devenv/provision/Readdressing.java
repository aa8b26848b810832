package devenv.provision;

import devenv.database.sql.Endpoint;
import devenv.database.sql.ServerUrl;
import devenv.envfile.EnvFile;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.state.WorktreeRecord;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Points values that still mean the main checkout, or where the worktree used to be, at the worktree. */
final class Readdressing {
    private static final Pattern LOCAL_ADDRESS =
            Pattern.compile("(\\blocalhost|\\b127\\.0\\.0\\.1|\\b0\\.0\\.0\\.0|\\[::1]):([1-9]\\d{1,4})\\b");
    private static final Pattern SQLITE_FILE =
            Pattern.compile("(?<![\\w.}])(/[^/\\s\"'][^\"'?\\n]*\\.(?:sqlite3?|db))\\b");

    private final Map<String, Object> variables;
    private final Host host;
    private final Map<Integer, Integer> mainPorts;
    private final Map<String, String> databaseUrls = new HashMap<>();

    /** @param main what the main checkout's env files, or their samples, say */
    Readdressing(Map<Integer, Integer> mainPorts, AppEnv main, Map<String, Object> variables, Host host) {
        this.variables = variables;
        this.host = host;
        this.mainPorts = mainPorts;
        main.testDatabase(host).ifPresent(database -> redirect(database, "test_db"));
        main.database(host).ifPresent(database -> redirect(database, "db"));
    }

    /** For a file that has just come from the main checkout or a sample. */
    void leaveMain(EnvFile file) {
        leavePorts(file, mainPorts);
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
        if (port.matches("\\d{1,5}") && variables.get("port") instanceof Integer now) {
            leavePorts(file, Map.of(Integer.valueOf(port), now));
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

    private static void leavePorts(EnvFile file, Map<Integer, Integer> moves) {
        file.values().forEach((key, value) -> {
            if (moves.keySet().stream().anyMatch(port -> value.contains(":" + port))) {
                file.edit(
                        key,
                        text -> LOCAL_ADDRESS.matcher(text).replaceAll(address -> {
                            Integer port = Integer.valueOf(address.group(2));
                            return "$1:" + moves.getOrDefault(port, port);
                        }));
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

package devenv.provision;

import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import java.io.File;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Tells which values in the main checkout's env files are the user's to keep.
 *
 * @param previous the variables after the last {@code up}, the user's among them
 * @param ours the variables as devenv would set them now
 */
record MainValues(WorktreeRecord record, boolean test, Map<String, String> previous, Map<String, String> ours) {
    private static final Pattern ABOUT_DATABASE = Pattern.compile(".*(DB|DATABASE|DATASOURCE|POSTGRES|^PG).*");

    /** A value stays, unless devenv wrote it, or it names a database that devenv has replaced. */
    boolean keeps(String key, String value) {
        boolean replaced = isAboutDatabase(key)
                && role().filter(role -> role != DatabaseRecord.Role.ADOPTED).isPresent();
        return !value.isEmpty()
                && (isLoginAlone(key)
                        || (!replaced && !(value.equals(previous.get(key)) && looksGenerated(key, value))));
    }

    /** A second name for the user's own database could win over the one that they go on editing. */
    boolean wouldShadow(String key) {
        return isAboutDatabase(key) && !key.contains("TEST") && role().equals(Optional.of(DatabaseRecord.Role.ADOPTED));
    }

    /** A user and password with no host or database beside them are for something else, such as a Compose file. */
    private boolean isLoginAlone(String key) {
        return ours.keySet().stream()
                .filter(other -> other.startsWith(Aliases.familyOf(key)))
                .allMatch(other -> other.matches(".*(USER|USERNAME|PASS|PASSWORD)"));
    }

    private boolean looksGenerated(String key, String value) {
        if (isAboutDatabase(key)) {
            boolean movedFile = value.matches("/.*\\.sqlite") && !new File(value.replaceFirst("[^/]*$", "")).exists();
            return movedFile || namesOurs(value) || namesOurs(previous.getOrDefault("DATABASE_URL", ""));
        }
        String port = previous.getOrDefault("PORT", "");
        return key.startsWith("WORKTREE_") || (!port.equals(ours.get("PORT")) && value.contains(port));
    }

    private boolean namesOurs(String value) {
        return record.ownDatabases().stream()
                .anyMatch(database -> value.matches("(.*/)?" + Pattern.quote(database.name()) + "(\\?.*)?"));
    }

    private Optional<DatabaseRecord.Role> role() {
        return record.database(DatabaseRecord.keyOf("", test)).map(DatabaseRecord::role);
    }

    private static boolean isAboutDatabase(String key) {
        return ABOUT_DATABASE.matcher(key).matches();
    }
}

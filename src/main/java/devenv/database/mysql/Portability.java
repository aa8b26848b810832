package devenv.database.mysql;

import devenv.database.sql.Session;
import devenv.error.Failure;
import devenv.platform.Reporter;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Fits what another version of MySQL or MariaDB wrote to this server, which may lack its collations and modes. */
final class Portability {
    private static final Pattern NEWER_COLLATION =
            Pattern.compile("(?i)\\butf8mb[34]_(?:[a-z_]{2,12}_)?(?:0900|uca1400)_\\w++");

    /** Elsewhere such a name is the user's text. */
    private static final Pattern CHOSEN_COLLATION = Pattern.compile(
            "(?i)(\\b(?:COLLATE|collation_\\w{1,20})[\\s=]{1,20}['\"`]?)(" + NEWER_COLLATION.pattern() + ")");

    private final Session session;
    private final Reporter reporter;
    private final Map<String, String> collations = new HashMap<>();

    Portability(Session session, Reporter reporter) {
        this.session = session;
        this.reporter = reporter;
    }

    /** For a definition, and never for rows. */
    String statement(String sql) {
        return CHOSEN_COLLATION.matcher(sql).replaceAll(found -> "$1" + collation(found.group(2)));
    }

    String collation(String name) {
        return !NEWER_COLLATION.matcher(name).matches() ? name : collations.computeIfAbsent(name, this::nearest);
    }

    /** MySQL 8 refuses this mode, which earlier versions and MariaDB have by default. */
    String mode(String modes) {
        return session.serverVersion().contains("MariaDB")
                ? modes
                : modes.replaceAll("NO_AUTO_CREATE_USER,|,?NO_AUTO_CREATE_USER", "");
    }

    private String nearest(String name) {
        try {
            session.execute("SELECT _" + name.split("_")[0] + " '' COLLATE " + name);
            return name;
        } catch (Failure unknown) {
            String other = name.split("_")[0] + (name.endsWith("_ci") ? "_unicode_520_ci" : "_bin");
            reporter.warn("this server lacks the collation " + name + ", so " + other + " stands in for it");
            return other;
        }
    }
}

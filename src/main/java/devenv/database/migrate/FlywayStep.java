package devenv.database.migrate;

import devenv.database.sql.Endpoint;
import devenv.platform.Reporter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Migrations that Flyway applies in one run.
 *
 * @param prefixes the hash after each of the leading scripts
 */
record FlywayStep(
        String hash,
        List<Script> scripts,
        List<String> prefixes,
        Map<String, Script> scriptSettings,
        FlywaySettings settings,
        Reporter reporter)
        implements Step {

    @Override
    public void apply(Endpoint server, String database) {
        new FlywayRun(this).migrate(server, database);
    }

    @Override
    public boolean isCacheable() {
        return scripts.stream().noneMatch(Script::storesDatabaseName);
    }

    /** A prefix will do only if it left nothing in its session that the rest could see. */
    @Override
    public List<String> shortcuts() {
        List<String> usable = new ArrayList<>();
        for (int i = 0; i < prefixes.size() - 1 && !scripts.get(i).affectsItsSession(); i++) {
            usable.add(prefixes.get(i));
        }
        Collections.reverse(usable);
        return usable;
    }
}

package devenv.database.server;

import devenv.database.sql.SqlEngine;
import java.util.Map;

/**
 * What a project asks of a server.
 *
 * @param extensions those that its migrations create and the embedded server lacks, each with the file that does
 * @param image that of such a server in its Compose file, or empty
 */
public record ServerNeeds(SqlEngine engine, Map<String, String> extensions, String image) {
    public ServerNeeds withoutImage() {
        return new ServerNeeds(engine, extensions, "");
    }
}

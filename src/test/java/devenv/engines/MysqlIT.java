package devenv.engines;

import devenv.testing.Engine;
import org.junit.jupiter.api.Tag;

/** The same on a current MySQL. */
@Tag("provisioned")
class MysqlIT extends MariaDbIT {
    @Override
    Engine engine() {
        return Engine.MYSQL;
    }

    @Override
    String dumper() {
        return "mysqldump --no-defaults --set-gtid-purged=OFF";
    }

    @Override
    String ownKinds() {
        return "CREATE TABLE hidden (n int INVISIBLE, id binary(16) DEFAULT (UUID_TO_BIN(UUID())), KEY ((n + 1))); INSERT INTO hidden (n, id) VALUES (1, 'a');";
    }
}

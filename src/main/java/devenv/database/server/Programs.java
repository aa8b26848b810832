package devenv.database.server;

import java.nio.file.Path;

/** One installation of PostgreSQL. */
interface Programs {
    int major();

    Path program(String name);
}

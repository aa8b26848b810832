package devenv.database.postgres;

import devenv.database.Catalog;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.naming.DatabaseName;

/**
 * The embedded server hashes its password 16 times and not 4,096, which makes each connection quicker. Go's lib/pq refuses
 * so low a count, so the first project that may use it has the usual one set, for good. The password stays the same.
 */
final class QuickLogin {
    private QuickLogin() {}

    static void turnOff(Catalog catalog) {
        if (catalog.server().isShared()) {
            return;
        }
        // Two sessions that alter one role at once would fail.
        catalog.locked("the login", () -> {
            try (Session session = catalog.open(new DatabaseName(Endpoint.MAINTENANCE))) {
                if (session.holds(
                        "EXISTS (SELECT FROM pg_authid WHERE rolname = current_user AND starts_with(rolpassword, 'SCRAM-SHA-256$16:'))")) {
                    session.execute("SET log_min_error_statement = panic; SET scram_iterations = 4096");
                    session.execute("ALTER ROLE CURRENT_USER PASSWORD "
                            + Session.literal(catalog.endpoint().password()));
                }
            }
            return true;
        });
    }
}

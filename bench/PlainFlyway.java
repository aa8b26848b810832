import java.util.Map;
import org.flywaydb.core.Flyway;

/** What `flyway migrate` does, on the database that is named; the server comes from the PG variables. */
public final class PlainFlyway {
    private PlainFlyway() {}

    public static void main(String[] arguments) {
        String[] placeholder = System.getenv("PLACEHOLDER").split("=", 2);
        String url = "jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/" + arguments[0];
        Flyway.configure()
                .dataSource(url, System.getenv("PGUSER"), System.getenv("PGPASSWORD"))
                .locations("filesystem:db/migration")
                .placeholders(Map.of(placeholder[0], placeholder[1]))
                .load()
                .migrate();
    }
}

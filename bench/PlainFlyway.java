import java.util.Map;
import org.flywaydb.core.Flyway;

/** What `flyway migrate` does, on the database that is named; the server comes from the PG variables, or after `mysql:` from MySQL's. */
public final class PlainFlyway {
    private PlainFlyway() {}

    public static void main(String[] arguments) {
        String[] placeholder = System.getenv("PLACEHOLDER").split("=", 2);
        boolean mysql = arguments[0].startsWith("mysql:");
        String url = mysql
                ? "jdbc:mariadb://127.0.0.1:" + System.getenv("MYSQL_TCP_PORT") + "/"
                        + arguments[0].substring("mysql:".length()) + "?sslMode=disable&allowPublicKeyRetrieval=true"
                : "jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/" + arguments[0];
        Flyway.configure()
                .dataSource(
                        url,
                        mysql ? "root" : System.getenv("PGUSER"),
                        System.getenv(mysql ? "MYSQL_PWD" : "PGPASSWORD"))
                .locations("filesystem:db/migration")
                .placeholders(Map.of(placeholder[0], placeholder[1]))
                .load()
                .migrate();
    }
}

package devenv.address;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What is at the other end of a connection, with the names and ports by which it is known. */
public enum Kind {
    MEMORY("an in-memory database", "memory", "", ""),
    POSTGRESQL("PostgreSQL", "postgresql", "postgres postgresql postgis pgsql psql pg pgx npgsql", "5432"),
    MYSQL("MySQL", "mysql", "mysql mysql2 mariadb trilogy myxql", "3306"),
    SQLITE("SQLite", "sqlite", "sqlite sqlite3 spatialite", ""),
    EMBEDDED("an embedded database", "other", "h2 hsqldb derby", ""),
    MONGODB("MongoDB", "other", "mongodb mongo", "27017"),
    SQLSERVER("SQL Server", "other", "sqlserver mssql sqlsrv", "1433"),
    OTHER_DATABASE("its database", "other", "oracle oracledb libsql turso cockroachdb clickhouse neo4j", "1521"),
    /** A database whose engine the address does not show. */
    DATABASE("its database", "other", "ecto", ""),
    REDIS("Redis", "", "redis rediss valkey", "6379"),
    MEMCACHED("memcached", "", "memcached memcache memcachier", "11211"),
    SEARCH(
            "a search server",
            "",
            "elasticsearch opensearch elastic meilisearch meili typesense solr",
            "9200 7700 8108 8983"),
    AMQP("a message broker", "", "amqp amqps rabbitmq rabbit", "5672"),
    KAFKA("Kafka", "", "kafka", "9092"),
    STORAGE("object storage", "", "s3 minio", "");

    private final String title;
    private final String engine;
    private final String names;
    private final String ports;

    Kind(String title, String engine, String names, String ports) {
        this.title = title;
        this.engine = engine;
        this.names = " " + names + " ";
        this.ports = " " + ports + " ";
    }

    /** The kind that the first telling word names. */
    public static Optional<Kind> named(List<String> words) {
        for (String word : words) {
            for (Kind kind : values()) {
                if (!word.isEmpty()
                        && (kind.names.contains(" " + word + " ")
                                || (kind != DATABASE && kind.id().equals(word)))) {
                    return Optional.of(kind);
                }
            }
        }
        return Optional.empty();
    }

    public static Optional<Kind> onPort(int port) {
        return Arrays.stream(values())
                .filter(kind -> kind.ports.contains(" " + port + " "))
                .findFirst();
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String title() {
        return title;
    }

    /** What reports call an app's database of this kind; empty for a kind that is no database. */
    public String engine() {
        return engine;
    }

    public boolean isDatabase() {
        return !engine.isEmpty();
    }

    /** Whether it lives in a file or in the app's own process, and so has no server. */
    public boolean isServerless() {
        return this == MEMORY || this == SQLITE || this == EMBEDDED;
    }

    /** The port that its server has by default, or 0. */
    public int usualPort() {
        return Address.portIn(ports.strip().split(" ")[0]);
    }
}

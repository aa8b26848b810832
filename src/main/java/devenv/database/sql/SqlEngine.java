package devenv.database.sql;

import java.util.Locale;

/** The database systems that devenv speaks to. MariaDB counts as MySQL. */
public enum SqlEngine {
    POSTGRESQL("PostgreSQL"),
    MYSQL("MySQL"),
    SQLITE("SQLite");

    private final String title;

    SqlEngine(String title) {
        this.title = title;
    }

    /** The engine that a value of {@code database.engine} means. An app that names none of these is offered PostgreSQL. */
    public static SqlEngine named(String id) {
        return id.equals("mysql") ? MYSQL : id.equals("sqlite") ? SQLITE : POSTGRESQL;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String title() {
        return title;
    }

    /** A name, ready for SQL. */
    public String quote(String name) {
        String mark = this == MYSQL ? "`" : "\"";
        return mark + name.replace(mark, mark + mark) + mark;
    }
}

package devenv.database;

import devenv.database.server.Server;
import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.error.Failure;
import devenv.naming.DatabaseName;
import devenv.platform.Reporter;
import devenv.text.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The databases of one server. Each appears under its name complete and labelled, or not at all. */
public final class Catalog implements AutoCloseable {
    /** A database that exists. */
    public record Entry(DatabaseName name, String comment) {
        public Optional<Label> label() {
            return Label.parse(comment);
        }

        public boolean isOwnedBy(String token) {
            return label().filter(label -> label.isOwnedBy(token)).isPresent();
        }
    }

    static final String IN_USE = "55006";

    /** Cloning leaves behind what is attached to the database itself; these statements put it on @. */
    private static final String ATTACHMENTS = """
            SELECT format('SELECT set_config(%L, %L, true); ALTER %s @ SET %I FROM CURRENT', split_part(s, '=', 1),
                          substr(s, strpos(s, '=') + 1),
                          CASE setrole WHEN 0 THEN 'DATABASE' ELSE 'ROLE ' || setrole::regrole || ' IN DATABASE' END,
                          split_part(s, '=', 1))
            FROM pg_db_role_setting, unnest(setconfig) s WHERE setdatabase = (SELECT oid FROM pg_database WHERE datname = :name)
            UNION ALL SELECT 'REVOKE ALL ON DATABASE @ FROM PUBLIC' FROM pg_database WHERE datname = :name AND datacl IS NOT NULL
            UNION ALL SELECT format('GRANT %s ON DATABASE @ TO %s%s', privilege_type,
                          CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                          CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
            FROM pg_database, aclexplode(datacl) WHERE datname = :name
            UNION ALL SELECT 'ALTER DATABASE @ CONNECTION LIMIT ' || datconnlimit FROM pg_database WHERE datname = :name AND datconnlimit >= 0
            """;

    private final Server server;
    private final Session session;
    private final Reporter reporter;

    public Catalog(Server server, Reporter reporter) {
        this.server = server;
        this.session = server.connect();
        this.reporter = reporter;
    }

    public Server server() {
        return server;
    }

    public Endpoint endpoint() {
        return session.endpoint();
    }

    /** What about this server shapes a database. */
    public String flavour() {
        return session.serverVersion() + " " + endpoint().user();
    }

    public Optional<Entry> find(DatabaseName name) {
        return where("datname = " + Session.literal(name.value())).stream().findFirst();
    }

    /** Those that devenv has labelled, and this role could drop. */
    public List<Entry> labelled() {
        return where("pg_has_role(datdba, 'USAGE')").stream()
                .filter(entry -> entry.label().isPresent())
                .toList();
    }

    public long size(DatabaseName name) {
        List<String> size = session.column(
                "SELECT pg_database_size(oid) FROM pg_database WHERE datname = " + Session.literal(name.value()));
        return size.isEmpty() || size.get(0).isEmpty() ? 0 : Long.parseLong(size.get(0));
    }

    public Session open(DatabaseName name) {
        return Session.open(endpoint(), name.value());
    }

    public boolean hasSessions(DatabaseName name) {
        return session.holds("EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'client backend' AND datname = "
                + Session.literal(name.value()) + ")");
    }

    /** Whether nothing has ever connected to it. */
    public boolean isUnvisited(DatabaseName name) {
        return !hasSessions(name)
                && session.holds("NOT EXISTS (SELECT FROM pg_stat_database WHERE xact_commit > 0 AND datname = "
                        + Session.literal(name.value()) + ")");
    }

    public boolean hasTables(DatabaseName name) {
        try (Session database = open(name)) {
            return database.holds("EXISTS (SELECT FROM pg_class WHERE oid >= 16384)");
        }
    }

    /** Whether any row holds one of these texts. */
    public boolean mentions(DatabaseName name, List<String> texts) {
        String condition = texts.stream()
                .map(text -> "strpos(ROW(t.*)::text, " + Session.literal(text) + ") > 0")
                .collect(Collectors.joining(" OR "));
        try (Session database = open(name)) {
            return database
                    .column(
                            "SELECT oid::regclass FROM pg_class WHERE oid >= 16384 AND relkind = 'r' AND has_table_privilege(oid, 'SELECT') AND has_schema_privilege(relnamespace, 'USAGE') AND relpersistence <> 't'")
                    .stream()
                    .anyMatch(table -> database.holds("EXISTS (SELECT FROM " + table + " t WHERE " + condition + ")"));
        }
    }

    /** Does the work under a lock that every user of the server respects, and that dies with its session. */
    public <T> T locked(String name, Supplier<T> work) {
        lock(name);
        try {
            return work.get();
        } finally {
            session.execute("SELECT pg_advisory_unlock(" + lockKey(name) + ")");
        }
    }

    /** Gives a finished draft its name and label, with whatever is attached to the database that it was cloned from. */
    public void publish(DatabaseName draft, DatabaseName name, Label label, @Nullable DatabaseName origin) {
        session.transaction(publication(draft, name, label, origin));
    }

    /** Renames and labels several at once, in order. Their sessions are ended, since they cannot outlive the name. */
    public void rename(List<Move> moves) {
        List<String> statements = new ArrayList<>();
        moves.forEach(move -> statements.addAll(publication(move.from, move.to, move.label, null)));
        for (int attempt = 1; ; attempt++) {
            // A connection pool reconnects at once, so the door is shut first.
            moves.forEach(move -> evict(move.from));
            try {
                session.transaction(statements);
                return;
            } catch (Failure failure) {
                if (attempt == 2 || !Session.stateOf(failure).equals(IN_USE)) {
                    moves.forEach(move -> admit(move.from));
                    throw failure;
                }
            }
        }
    }

    /** One database's change of name. */
    public record Move(DatabaseName from, DatabaseName to, Label label) {}

    /** Lets sessions in again, after a rename that was interrupted. */
    public void admit(DatabaseName name) {
        if (!where("NOT datallowconn AND datname = " + Session.literal(name.value()))
                .isEmpty()) {
            session.execute("ALTER DATABASE " + name.quoted() + " ALLOW_CONNECTIONS true");
        }
    }

    public void relabel(DatabaseName name, Label label) {
        session.execute(label.commentOn(name));
    }

    /** Drops it only if its label names this worktree, and says whether it is gone. */
    public boolean dropOwned(DatabaseName name, String token) {
        Optional<Entry> entry = find(name);
        if (entry.isPresent() && !entry.get().isOwnedBy(token)) {
            return false;
        }
        drop(name);
        return true;
    }

    /** Where a worktree's database is made before it has a name. Only that worktree's token leads to it. */
    public static DatabaseName draftOf(String token, String key) {
        return new DatabaseName("devenv_draft_" + Digest.of(token, key));
    }

    /** Makes a draft under its lock: a killed command's CREATE DATABASE runs on, and holds that lock until it ends. */
    public void withDraft(DatabaseName draft, Runnable work) {
        locked(draft.value(), () -> {
            drop(draft);
            try {
                work.run();
            } finally {
                drop(draft);
            }
            return true;
        });
    }

    @Override
    public void close() {
        session.close();
    }

    Session session() {
        return session;
    }

    List<Entry> where(String condition) {
        return session
                .rows("SELECT datname, shobj_description(oid, 'pg_database') FROM pg_database WHERE " + condition)
                .stream()
                .map(row -> new Entry(new DatabaseName(row.get(0)), row.get(1)))
                .toList();
    }

    void createEmpty(DatabaseName name) {
        // As `createdb` would, unless someone is sitting in template1.
        create(name, new DatabaseName(hasSessions(new DatabaseName("template1")) ? "template0" : "template1"));
    }

    void create(DatabaseName name, DatabaseName template) {
        session.execute(creation(name, template));
    }

    static String creation(DatabaseName name, DatabaseName template) {
        return "CREATE DATABASE " + name.quoted() + " TEMPLATE " + template.quoted();
    }

    void drop(DatabaseName name) {
        if (find(name).isPresent()) {
            session.execute("DROP DATABASE IF EXISTS " + name.quoted() + " WITH (FORCE)");
        }
    }

    List<String> attachments(DatabaseName origin, DatabaseName target) {
        return session.column(ATTACHMENTS.replace(":name", Session.literal(origin.value()))).stream()
                .map(statement -> {
                    int at = statement.lastIndexOf("DATABASE @") + "DATABASE ".length();
                    return statement.substring(0, at) + target.quoted() + statement.substring(at + 1);
                })
                .toList();
    }

    boolean tryLock(String name) {
        return session.holds("pg_try_advisory_lock(" + lockKey(name) + ")");
    }

    private void lock(String name) {
        if (tryLock(name)) {
            return;
        }
        if (!name.startsWith(Spares.PREFIX)) {
            String held =
                    "SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory' AND granted"
                            + " AND (classid::bigint << 32 | objid::bigint) = " + lockKey(name);
            session.column(held)
                    .forEach(holder -> reporter.progress("waiting for " + holder + " (building the same database)"));
        }
        session.execute("SELECT pg_advisory_lock(" + lockKey(name) + ")");
    }

    private List<String> publication(DatabaseName from, DatabaseName to, Label label, @Nullable DatabaseName origin) {
        List<String> statements = new ArrayList<>(List.of(
                "ALTER DATABASE " + from.quoted() + " RENAME TO " + to.quoted(),
                "ALTER DATABASE " + to.quoted() + " ALLOW_CONNECTIONS "
                        + label.kind().equals(Label.WORKTREE),
                label.commentOn(to)));
        if (origin != null) {
            statements.addAll(attachments(origin, to));
        }
        return statements;
    }

    private void evict(DatabaseName name) {
        if (hasSessions(name)) {
            session.execute("ALTER DATABASE " + name.quoted() + " ALLOW_CONNECTIONS false");
            session.execute(
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'client backend' AND datname = "
                            + Session.literal(name.value()));
        }
    }

    private static long lockKey(String name) {
        return Long.parseLong(Digest.of(name).substring(0, 15), 16);
    }
}

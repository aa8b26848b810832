package devenv.providers;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.database.sql.Endpoint;
import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.platform.Host;
import devenv.platform.ServerAccount;
import devenv.platform.Task;
import devenv.testing.Place;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** On Debian's PostgreSQL 15, as a role that has only CREATEDB. */
@Tag("provisioned")
class ExternalIT extends ProviderContract {
    private static final String PROGRAMS = "/usr/lib/postgresql/15/bin/";
    private static final String PASSWORD = "p@ss:w/rd %+";
    private static final String ENCODED = "p%40ss%3Aw%2Frd%20%25%2B";

    private int port;

    @BeforeEach
    void startsAServer() throws IOException {
        try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        var place = sandbox.at("team").write("password", "admin");
        var account = new ServerAccount(new Host(System.getenv(), place.path()));
        account.own(place.path());
        place.run(account.command(List.of(
                        PROGRAMS + "initdb",
                        "-N",
                        "-D",
                        "pg",
                        "-U",
                        "postgres",
                        "--pwfile=password",
                        "-A",
                        "scram-sha-256")))
                .succeeds();
        place.run(account.command(List.of(
                        PROGRAMS + "pg_ctl",
                        "start",
                        "-D",
                        "pg",
                        "-l",
                        "log",
                        "-o",
                        "-p " + port + " -h 127.0.0.1 -k ''")))
                .succeeds();
        sandbox.afterwards(
                () -> place.run(account.command(List.of(PROGRAMS + "pg_ctl", "stop", "-D", "pg", "-m", "immediate")))
                        .succeeds());
        try (var admin = Session.open(Endpoint.loopback(SqlEngine.POSTGRESQL, port, "admin"), "postgres")) {
            admin.execute("CREATE ROLE dev LOGIN CREATEDB PASSWORD " + Session.literal(PASSWORD));
        }
    }

    @Override
    void choose() {
        configure("provider = 'external'\nurl = '" + url("postgres") + "'");
    }

    @Test
    void takesEveryWayOfNamingTheServer() {
        var neo = sandbox.repositoryWithNotes("neo");
        configure("provider = 'external'");
        var libpq = neo.with("PGHOST", "127.0.0.1")
                .with("PGPORT", String.valueOf(port))
                .with("PGUSER", "dev");

        assertThat(neo.with(
                                "DEVENV_DATABASE_URL",
                                url("postgres").replace("postgresql:", "postgres:") + "?sslmode=disable")
                        .up("1", "feat")
                        .notes())
                .isEmpty();
        assertThat(neo.with(
                                "DEVENV_DATABASE_URL",
                                "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=dev&password=" + ENCODED)
                        .up("2", "feat")
                        .notes())
                .isEmpty();
        assertThat(libpq.with("PGPASSWORD", PASSWORD).up("3", "feat").notes()).isEmpty();
        assertThat(libpq.devenv("up", "4", "feat").exits(1).err()).contains("password");
        sandbox.at("home")
                .write(".pgpass", "other:*:*:*:no\r\n127.0.0.1:*:*:dev:" + PASSWORD.replace(":", "\\:") + "\r\n");
        assertThat(libpq.up("4", "feat").notes()).isEmpty();
        assertThat(libpq.with("PGSSLMODE", "require")
                        .devenv("up", "5", "feat")
                        .exits(1)
                        .err())
                .contains("SSL");
    }

    @Test
    void twoMachinesShareATemplateAndNeverTouchEachOthersDatabases() {
        choose();
        var machines = Stream.of("a", "b")
                .map(name -> sandbox.repositoryWithNotes(name + "/neo")
                        .with("DEVENV_DATA_DIR", sandbox.path(name + "/data").toString()))
                .toList();

        var runs = machines.stream()
                .map(neo -> Task.start(
                        () -> neo.launch("up", "42", "feat", "--json", "-v").succeeds()))
                .toList()
                .stream()
                .map(Task::join)
                .toList();
        var second = machines.get(1).at("../neo-42-feat").note("kept");
        Stream.of("down 42", "gc --all --yes")
                .forEach(line -> machines.get(0).devenv(line.split(" ")).succeeds());

        assertThat(runs.stream().map(run -> run.text("databases.development.name")))
                .doesNotHaveDuplicates();
        assertThat(runs.stream().filter(run -> run.err().contains("running Flyway")))
                .hasSize(1);
        assertThat(second.notes()).containsExactly("kept");
    }

    @Test
    void mainsExistingDatabaseIsAdoptedAndNeverChanged() {
        choose();
        usersOwn("neo_development");
        var neo = sandbox.repositoryWithNotes("neo");

        assertThat(neo.devenv("up").succeeds().out()).contains("neo_development (your own)");
        neo.devenv("db", "reset").exits(3);
        Stream.of("db migrate", "gc --all --yes")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());

        assertThat(
                        neo.sql(
                                "SELECT tablename, shobj_description((SELECT oid FROM pg_database WHERE datname = current_database()), 'pg_database') FROM pg_tables WHERE schemaname = 'public'"))
                .containsExactly("mine|");
    }

    @Test
    void forksTheDatabaseThatMainsEnvFileNamesOnAServerThatIsNotOurs() {
        usersOwn("legacy");
        try (var database = connect("legacy")) {
            database.execute(
                    "CREATE SCHEMA \"A, b\"; ALTER TABLE mine SET SCHEMA \"A, b\"; ALTER DATABASE legacy SET search_path = \"A, b\", public");
        }
        var neo = sandbox.repository("neo")
                .write(".gitignore", ".env\n")
                .commit("Ignore")
                .write(".env", "DATABASE_URL=" + url("legacy") + "\n");

        var worktree = neo.up("42", "feat", "--data-from", "main");

        assertThat(worktree.sql("SELECT *, current_setting('server_version') LIKE '17%' FROM mine"))
                .containsExactly("row|t");
    }

    @Test
    void changingTheProviderStrandsAndDropsNothing() {
        var neo = sandbox.repositoryWithNotes("neo");
        var worktree = neo.up("42", "feat").note("embedded");
        choose();
        for (String verb : List.of("migrate", "reset")) {
            assertThat(worktree.devenv("db", verb).exits(2).err()).contains("is on embedded:17", "devenv up 42-feat");
        }
        assertThat(worktree.devenv("up").succeeds().err()).contains("stays on embedded:17");
        assertThat(worktree.note("external").notes()).containsExactly("external");
        configure("provider = 'embedded'");
        assertThat(worktree.up().notes()).containsExactly("embedded");

        Stream.of("down 42", "gc --all --yes")
                .forEach(line -> neo.devenv(line.split(" ")).succeeds());

        assertThat(neo.databases()).isEmpty();
        try (var session = connect("postgres")) {
            assertThat(Place.databasesOf(session)).isEmpty();
        }
    }

    private void usersOwn(String name) {
        try (var server = connect("postgres")) {
            server.execute("CREATE DATABASE " + name);
        }
        try (var database = connect(name)) {
            database.execute("CREATE TABLE mine AS SELECT 'row' AS value");
        }
    }

    private Session connect(String database) {
        return Session.open(
                new Endpoint("127.0.0.1", port, "dev", PASSWORD, database, Map.of(), SqlEngine.POSTGRESQL), database);
    }

    private String url(String database) {
        return "postgresql://dev:" + ENCODED + "@127.0.0.1:" + port + "/" + database;
    }
}

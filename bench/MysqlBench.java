import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;

/** A warm `up` on MySQL or MariaDB, whichever devenv finds, and imports of two sizes. */
final class MysqlBench {
    private MysqlBench() {}

    static Map<String, Bench.Contender> up(Rig rig) throws IOException, InterruptedException {
        for (String name : new String[] {"my", "myplain"}) {
            Workload.repository(rig, name, 2000, 5000, "");
            rig.sh(name, """
                    sed -i 's/bigserial/bigint AUTO_INCREMENT/; s/name text/name varchar(99)/; s/timestamptz/timestamp/; s/INDEX ON/INDEX by_name ON/' db/migration/*
                    sed -i 's,^DATABASE_URL=,&mysql://localhost/app,' .env.example && git commit -qam MySQL
                    """);
        }
        URI url = URI.create(rig.sh("my", "devenv up 1 feat >/dev/null 2>&1 && devenv db url 1")
                .strip());
        rig.set("MYSQL_TCP_PORT", String.valueOf(url.getPort()));
        rig.set("MYSQL_PWD", url.getUserInfo().split(":")[1]);
        Map<String, Bench.Contender> contenders = new LinkedHashMap<>();
        contenders.put("warm `up` on MySQL", new Bench.Contender("my", "devenv up @ feat"));
        contenders.put(
                "by hand on MySQL",
                new Bench.Contender(
                        "myplain",
                        "git worktree add -q ../m@; cd ../m@; mysql --no-defaults -h 127.0.0.1 -u root -e 'CREATE DATABASE d@; CREATE DATABASE t@'; $FLYWAY mysql:d@; $FLYWAY mysql:t@"));
        return contenders;
    }

    /** Each dump has the form that the engine's own program writes. */
    static Map<String, Bench.Contender> imports(Rig rig) throws IOException, InterruptedException {
        Map<String, Bench.Contender> contenders = new LinkedHashMap<>();
        for (String engine : new String[] {"MySQL", "PostgreSQL"}) {
            boolean mysql = engine.equals("MySQL");
            rig.sh(
                    ".",
                    "git init -q -b main " + engine + " && cd " + engine + " && echo DATABASE_URL="
                            + (mysql ? "mysql" : "postgres")
                            + "://localhost/app > .env.example && git add -A && git commit -qm Start && devenv up 1 feat");
            for (int size : new int[] {1, 10}) {
                String file = engine + size + ".sql";
                try (var out = Files.newBufferedWriter(rig.root.resolve(file))) {
                    out.write("CREATE TABLE events (id int PRIMARY KEY, body text);\n"
                            + (mysql ? "" : "COPY events FROM stdin;\n"));
                    for (int i = 0; i < size * 100_000; i++) {
                        String body = ("event " + i + " ").repeat(8);
                        out.write(
                                mysql
                                        ? (i % 5000 == 0 ? "INSERT INTO events VALUES " : ",") + "(" + i + ",'" + body
                                                + "')" + (i % 5000 == 4999 ? ";\n" : "")
                                        : i + "\t" + body + "\n");
                    }
                    out.write(mysql ? "" : "\\.\n");
                }
                contenders.put(
                        "importing " + size + "× the data into " + engine,
                        new Bench.Contender(engine, "devenv db import 1 ../" + file));
            }
        }
        return contenders;
    }
}

package devenv.database.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class SqlReaderTest {
    @Provide
    Arbitrary<List<String>> tables() {
        return Arbitraries.of("1\ta\n", "2\té\n", "\n", "\\N\n", "\\\\.\n", "COPY t FROM stdin;\n", "it's; --\n")
                .list()
                .ofMaxSize(5)
                .map(rows -> String.join("", rows))
                .list()
                .ofMaxSize(4);
    }

    @Property(seed = "1", tries = 300)
    void rowsAreNeverTakenForSql(@ForAll("tables") List<String> tables) {
        var reader = SqlReader.of(
                tables.stream()
                        .map(rows -> "COPY t (a,\n b) FROM stdin;\n" + rows + "\\.\nSELECT 1;\n")
                        .collect(Collectors.joining()),
                SqlEngine.POSTGRESQL);

        for (String rows : tables) {
            assertThat(reader.next().orElseThrow().takesRows()).isTrue();
            assertThat(new String(reader.someRows(), UTF_8)).isEqualTo(rows);
            assertThat(reader.next().orElseThrow().text()).isEqualTo("SELECT 1");
        }
        assertThat(reader.next()).isEmpty();
    }

    @Property(seed = "2", tries = 500)
    void aSemicolonEndsOnlyWhatItShould(@ForAll SqlEngine engine, @ForAll long seed) {
        List<String> pieces =
                new ArrayList<>(List.of("'a;b'", "'it''s;'", "\"x;\"", "/* ; ' */", "-- ; '\n1", "(1, 2)", "é", "1-1"));
        pieces.addAll(
                switch (engine) {
                    case POSTGRESQL ->
                        List.of("$$;'$$", "$a$ $$; $a$", "E'\\';'", "'\\'", "/* /* ; */ ; */", "a$b$", "$1");
                    case MYSQL -> List.of("'\\';'", "`a;`", "# ;'\n1", "1--1", "/*!40101 ';' */");
                    case SQLITE -> List.of("[a;]", "`a;`", "'\\'");
                });
        var random = new Random(seed);
        List<String> statements = Stream.generate(() -> random.ints(4, 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(Collectors.joining(" ", "SELECT ", "")))
                .limit(4)
                .toList();

        assertThat(texts(String.join(";\r\n-- next\n;", statements), engine)).isEqualTo(statements);
    }

    @Property(seed = "3", tries = 2000)
    void anyTextIsReadOrRefusedClearly(@ForAll SqlEngine engine, @ForAll long seed) {
        List<String> scraps = List.of(
                "'",
                "\"",
                "`",
                "\\",
                ";",
                "\n",
                "$",
                "$$",
                "/*",
                "*/",
                "/*!",
                "--",
                " ",
                "(",
                ")",
                "[",
                ".",
                "CREATE TRIGGER ",
                "BEGIN ",
                "END ",
                "DELIMITER ",
                "a");
        String text = new Random(seed)
                .ints(12, 0, scraps.size())
                .mapToObj(scraps::get)
                .collect(Collectors.joining());
        try {
            assertThat(texts(text, engine))
                    .allSatisfy(statement -> assertThat(text).contains(statement));
        } catch (Failure failure) {
            assertThat(failure.code()).isEqualTo(ErrorCode.BAD_FILE);
        }
    }

    @Test
    void aBodyIsOneStatement() {
        assertThat(texts(
                        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END; SELECT 2",
                        SqlEngine.POSTGRESQL))
                .hasSize(2);
        assertThat(texts(
                        "BEGIN; CREATE TRIGGER t AFTER INSERT ON n BEGIN SELECT 1; SELECT 2; END; COMMIT",
                        SqlEngine.SQLITE))
                .hasSize(3);
        assertThat(texts(
                        "DELIMITER $$\nCREATE PROCEDURE p() BEGIN SELECT 1; END$$\ndelimiter ;\nSELECT 2;",
                        SqlEngine.MYSQL))
                .containsExactly("CREATE PROCEDURE p() BEGIN SELECT 1; END", "SELECT 2");
    }

    @Test
    void bytesThatAreNotTextReachMysqlAsTheyAre() {
        byte[] sql = "INSERT INTO t VALUES ('\u00ff\\0\\'''', _binary '\u00fe')".getBytes(ISO_8859_1);

        assertThat(new SqlReader(new ByteArrayInputStream(sql), SqlEngine.MYSQL)
                        .next()
                        .orElseThrow()
                        .text())
                .isEqualToIgnoringWhitespace("INSERT INTO t VALUES (_latin1 X'ff002727', _binary X'fe')");
    }

    private static List<String> texts(String sql, SqlEngine engine) {
        var reader = SqlReader.of(sql, engine);
        return Stream.generate(reader::next)
                .takeWhile(Optional::isPresent)
                .map(statement -> statement.get().text())
                .toList();
    }
}

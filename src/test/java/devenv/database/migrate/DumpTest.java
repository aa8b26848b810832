package devenv.database.migrate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class DumpTest {
    @Provide
    Arbitrary<List<String>> tables() {
        return Arbitraries.of("1\ta\n", "2\t\n", "\n", "\\N\n", "\\\\.\n", "COPY t FROM stdin;\n", "it's; --\n")
                .list()
                .ofMaxSize(5)
                .map(rows -> String.join("", rows))
                .list()
                .ofMaxSize(4);
    }

    @Property(seed = "1", tries = 300)
    void rowsAreNeverTakenForSql(@ForAll("tables") List<String> tables) {
        String text = tables.stream()
                .map(rows -> "COPY t (a,\n b) FROM stdin;\n" + rows + "\\.\nSELECT 1;\n")
                .collect(Collectors.joining("", "\\restrict abc\n", "\\unrestrict abc"));

        var parts = Dump.split(text);

        assertThat(parts.stream().map(Dump.Part::rows).filter(Objects::nonNull)).containsExactlyElementsOf(tables);
        assertThat(parts.stream()
                        .filter(part -> part.rows() == null)
                        .map(Dump.Part::sql)
                        .collect(Collectors.joining()))
                .isEqualToIgnoringWhitespace("SELECT 1;".repeat(tables.size()));
    }
}

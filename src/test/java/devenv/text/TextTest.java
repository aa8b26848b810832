package devenv.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.platform.Host;
import devenv.process.Subprocess;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class TextTest {
    @Provide
    Arbitrary<String> lines() {
        return Arbitraries.strings()
                .withChars("ab éü\n=\"'$`\\#;")
                .ofMaxLength(40)
                .map(text -> "k=" + text);
    }

    @Property(seed = "1", tries = 300)
    void everyEncodingAndLineEndReadsTheSame(@ForAll("lines") String text, @ForAll boolean crlf) {
        var saved = crlf ? text.replace("\n", "\r\n") : text;

        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "windows-1252")) {
            for (String mark : charset.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
                assertThat(TextFile.decode((mark + saved).getBytes(Charset.forName(charset)), "file")
                                .text())
                        .as(charset)
                        .isEqualTo(text);
            }
        }
    }

    @Test
    void oneStrayByteDoesNotGarbleTheRest() {
        var bytes = "a=é\nb=?".getBytes(UTF_8);
        bytes[bytes.length - 1] = (byte) 0xE9;

        assertThat(TextFile.decode(bytes, "file")).isEqualTo(new TextFile("a=é\nb=é", 2));
    }

    @Property(seed = "2", tries = 30)
    void shReadsBackWhatWasQuoted(@ForAll("lines") String text) {
        var host = new Host(System.getenv(), Path.of("."));

        assertThat(new Subprocess(host, host.directory(), List.of("sh"))
                        .reading("printf %s " + ShellText.posix(text))
                        .capture()
                        .out())
                .isEqualTo(text);
    }

    @Property(seed = "3", tries = 200)
    void jsonReadsBackWhatWasWritten(@ForAll @Size(max = 4) Map<String, String> values, @ForAll String issue) {
        var sample = new Sample(issue, values);

        assertThat(Json.read(Json.write(sample), Sample.class)).contains(sample);
    }

    @Property(seed = "4", tries = 200)
    void truncatedJsonIsNeverAValue(@ForAll String issue, @ForAll int cut) {
        var text = Json.write(new Sample(issue, Map.of("a", "b")));

        assertThat(Json.read(text.substring(0, Math.floorMod(cut, text.length())), Sample.class))
                .isEmpty();
    }

    public record Sample(String issue, Map<String, String> values) {}
}

package devenv.git;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ReflogTest {
    @Provide
    Arbitrary<String> words() {
        return Arbitraries.strings().withChars("a1 \t\r:<>@{}+é\u2028").ofMaxLength(20);
    }

    @Property(seed = "1", tries = 1000)
    void aLogReadsBackAsItWasWrittenWhateverLiesAroundIt(
            @ForAll("words") String message, @ForAll("words") String damage) {
        var log = new Reflog(List.of(
                new Reflog.Entry("a".repeat(40), "Zoë O'Neil", "zoe@example.com", "1700000000 +0530", message),
                new Reflog.Entry("b".repeat(40), "", "", "1 -0100", "")));

        assertThat(Reflog.parse(damage + "\n" + log.text() + damage)).isEqualTo(log);
    }

    @Test
    void aLineOfMegabytesIsPassedOver() {
        assertThat(Reflog.parse("a b " + "c <d ".repeat(1_000_000)).entries()).isEmpty();
    }
}

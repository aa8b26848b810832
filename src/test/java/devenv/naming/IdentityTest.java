package devenv.naming;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityTest {
    private static final List<String> TYPES = List.of("feat", "fix");

    @Provide
    Arbitrary<List<String>> words() {
        return Arbitraries.of("42", "0", "#", "-", "/", "feat", "neo", "A", "..", " ", "é", "9".repeat(18))
                .list()
                .ofMaxSize(4)
                .map(parts -> String.join("", parts))
                .list()
                .ofMinSize(1)
                .ofMaxSize(3);
    }

    @Property(seed = "1", tries = 3000)
    void anyWordsGiveAnIdThatIsSafeInAPathOrAClearError(@ForAll("words") List<String> words) {
        assertThat(Identity.ofAnyName(words.get(0), "neo", TYPES).id()).matches("[\\p{L}\\p{N}_-]+");
        try {
            assertThat(Identity.parse(words, "neo", TYPES).id()).matches("[a-z0-9_-]+");
        } catch (Failure failure) {
            assertThat(failure.code()).isEqualTo(ErrorCode.BAD_NAME);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "a", "a-", " "})
    void aNameOfMegabytesGivesAShortId(String piece) {
        assertThat(Identity.ofAnyName(piece.repeat(1_000_000) + "x-feat", "neo", TYPES)
                        .id())
                .hasSizeLessThan(61);
    }
}

package devenv.text;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class WildcardTest {
    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings().withChars("ab*.").ofMaxLength(7);
    }

    @Property(seed = "1", tries = 5000)
    void meansWhatTheRegularExpressionDoes(@ForAll("texts") String pattern, @ForAll("texts") String text) {
        assertThat(Wildcard.matches(pattern, text))
                .isEqualTo(text.matches(pattern.replace(".", "\\.").replace("*", ".*")));
    }

    @Test
    void manyStarsThatAlmostMatchAreAnswered() {
        assertThat(Wildcard.matches("*a".repeat(50) + "*b", "a".repeat(1_000_000)))
                .isFalse();
    }
}

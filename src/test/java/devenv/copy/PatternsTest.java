package devenv.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class PatternsTest {
    @Provide
    Arbitrary<String> patterns() {
        return Arbitraries.of("a", "b", ".", "*", "**", "/", "?", "[ab]", "[", "]", "\\", "!")
                .list()
                .ofMinSize(1)
                .ofMaxSize(6)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> paths() {
        return Arbitraries.strings()
                .withChars("ab.")
                .ofMinLength(1)
                .ofMaxLength(3)
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .map(parts -> String.join("/", parts));
    }

    @Property(seed = "1", tries = 10_000)
    void theQuickTestsNeverTurnAwayAMatch(@ForAll("patterns") String pattern, @ForAll("paths") String path) {
        var rule = new org.eclipse.jgit.ignore.FastIgnoreRule(pattern);

        assertThat(new Patterns(List.of(pattern)).match(path)).isEqualTo(rule.isMatch(path, false) && rule.getResult());
    }

    @Test
    void manyStarsThatAlmostMatchAreAnswered() {
        var patterns = new Patterns(List.of("*a".repeat(30) + "*b/x"));

        assertThat(List.of(patterns.match("a".repeat(250) + "/x"), patterns.reachInto("a".repeat(250))))
                .containsOnly(false);
        assertThatThrownBy(() -> patterns.match("a".repeat(250) + "bc/x")).hasMessageContaining("more than 6 stars");
    }
}

package devenv.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class WrappingTest {
    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings().withChars("abcdef  `-漢").ofMaxLength(120);
    }

    @Property(seed = "1", tries = 3000)
    void keepsEveryWordWholeAndOverflowsOnlyForOne(@ForAll("texts") String text) {
        String wrapped = Wrapping.hanging("", text.strip(), 2, 30);

        assertThat(wrapped.split("\\s+")).isEqualTo(text.strip().split("\\s+"));
        assertThat(wrapped.lines())
                .allMatch(line -> Cells.of(line) <= 30 || !line.strip().contains(" "));
    }

    @Property(seed = "1", tries = 1000)
    void aCutTextFits(@ForAll("texts") String text) {
        assertThat(Cells.of(Cells.cut(text, 9))).isLessThanOrEqualTo(9);
        assertThat(text).startsWith(Cells.cut(text, 9).replace("~", ""));
    }

    @Test
    void indentsUnderTheTextAndKeepsACommandTogether() {
        assertThat(Wrapping.of("  setup      mend it, and then run `devenv up 42` again", 42))
                .isEqualTo("  setup      mend it, and then run\n             `devenv up 42` again");
    }
}

package devenv.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import devenv.error.Failure;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class TomlFileTest {
    @Provide
    Arbitrary<String> fragments() {
        return Arbitraries.of(
                        "[ports]",
                        "[env]",
                        "[[when]]",
                        "[apps.a]",
                        "[services.r]",
                        "base",
                        "copy",
                        "files.",
                        "X",
                        "=",
                        " = ",
                        "\n",
                        "\"t\"",
                        "'",
                        "[",
                        "]",
                        "{",
                        "}",
                        "1",
                        "true",
                        ",")
                .list()
                .ofMaxSize(12)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "1", tries = 1000)
    void anyTextIsSettingsOrAnErrorThatNamesItsFile(@ForAll("fragments") String text) {
        try {
            assertThat(TomlFile.read(text, "devenv.toml").values().values()).doesNotContainNull();
        } catch (Failure failure) {
            assertThat(failure.message()).startsWith("devenv.toml:");
        }
    }

    @Property(seed = "2", tries = 100)
    void aKeyWithALetterMissingSuggestsItself(@ForAll Key key) {
        Assume.that(!key.path().contains("*")
                && key.path().replaceFirst(".*\\.", "").length() > 5);
        var typo = key.path().substring(0, key.path().length() - 2)
                + key.path().charAt(key.path().length() - 1);

        assertThatThrownBy(() -> TomlFile.read(typo + " = 1", "devenv.toml"))
                .extracting("hint")
                .asString()
                .contains("`" + key.path() + "`");
    }
}

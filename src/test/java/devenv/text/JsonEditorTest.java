package devenv.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class JsonEditorTest {
    @Provide
    Arbitrary<List<String>> gaps() {
        return Arbitraries.of("", " ", "\n\t", "/* , ] } */", "// \"x\", }\n")
                .list()
                .ofSize(9);
    }

    @Property(seed = "1", tries = 1000)
    void addsOneValueAndKeepsEveryCharacterThatWasThere(
            @ForAll("gaps") List<String> gaps,
            @ForAll boolean empty,
            @ForAll boolean trailingComma,
            @ForAll String value) {
        String items = empty ? "" : "12" + gaps.get(8) + (trailingComma ? "," : "");
        String text = "%s{%s\"é\\\"\":%strue,%s\"list\":[%sITEMS%s]%s}%s"
                .formatted(gaps.toArray())
                .replace("ITEMS", items);
        var editor = new JsonEditor(text, "a.json");

        editor.append(List.of("list"), value);
        editor.put(List.of("new", "key"), value);

        var read = new JsonEditor(editor.text(), "a.json");
        assertThat(read.textAt(List.of("list", empty ? "0" : "1"))).contains(value);
        assertThat(read.textAt(List.of("new", "key"))).contains(value);
        assertThat(editor.text()).containsSubsequence(text.replaceAll("\\s", "").split(""));
    }
}

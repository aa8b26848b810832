package devenv.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Adds to a JSON file that a person wrote, and leaves its comments, order and layout as they are. */
public final class JsonEditor {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();
    private static final Pattern INDENT = Pattern.compile("(?m)^[ \\t]++(?=\")");

    /** A value and where it stands. An array's members are named by their indexes. */
    private record Node(JsonToken kind, String text, int start, int end, Map<String, Node> members) {}

    private final String name;
    private String text;
    private Node root;

    public JsonEditor(String text, String name) {
        this.name = name;
        Json.readLeaves(text, name, (path, value, line) -> {});
        this.text = text;
        if (parse(text).isEmpty()) {
            this.text = (text.isBlank() ? "" : text.stripTrailing() + "\n") + "{}\n";
        }
        this.root = parse(this.text).orElseThrow();
        require(root, JsonToken.START_OBJECT, List.of());
    }

    public String text() {
        return text;
    }

    public boolean has(List<String> path) {
        return find(path).isPresent();
    }

    public Optional<String> textAt(List<String> path) {
        return find(path).filter(node -> node.kind() == JsonToken.VALUE_STRING).map(Node::text);
    }

    /** Every text at or below a path, by its own path. */
    public Map<List<String>, String> textsBelow(List<String> path) {
        Map<List<String>, String> texts = new LinkedHashMap<>();
        textAt(path).ifPresent(value -> texts.put(path, value));
        find(path)
                .ifPresent(node -> node.members().keySet().forEach(key -> texts.putAll(textsBelow(below(path, key)))));
        return texts;
    }

    /** Sets a value, making the objects on the way to it. */
    public void put(List<String> path, Object value) {
        Optional<Node> old = find(path);
        if (old.isPresent()) {
            splice(
                    old.get().start(),
                    old.get().end(),
                    indented(value, indentAt(old.get().start())));
            return;
        }
        List<String> above = path.subList(0, path.size() - 1);
        String key = path.get(path.size() - 1);
        find(above)
                .filter(parent -> parent.kind() != JsonToken.VALUE_NULL)
                .ifPresentOrElse(
                        parent -> insert(
                                require(parent, JsonToken.START_OBJECT, above), Json.writeOneLine(key) + ": ", value),
                        () -> put(above, Map.of(key, value)));
    }

    /** Adds to the end of an array, which is made if need be. */
    public void append(List<String> path, Object value) {
        find(path)
                .filter(node -> node.kind() != JsonToken.VALUE_NULL)
                .ifPresentOrElse(
                        array -> insert(require(array, JsonToken.START_ARRAY, path), "", value),
                        () -> put(path, List.of(value)));
    }

    private void insert(Node container, String lead, Object value) {
        int close = container.end() - 1;
        int last =
                container.members().values().stream().mapToInt(Node::end).max().orElse(container.start() + 1);
        String between = text.substring(last, close);
        boolean needsComma = !container.members().isEmpty()
                && !between.replaceAll("(?s)//[^\\n]*+|/\\*.*?\\*/", "").contains(",");
        String outer = indentAt(container.start());
        String inner = outer + unit();
        splice(
                last,
                close,
                (needsComma ? "," : "") + between.stripTrailing() + "\n" + inner + lead + indented(value, inner) + "\n"
                        + outer);
    }

    private void splice(int start, int end, String replacement) {
        text = text.substring(0, start) + replacement + text.substring(end);
        root = parse(text).orElseThrow();
    }

    private String indented(Object value, String indent) {
        String unit = unit();
        return Pattern.compile("\\n( *+)")
                .matcher(Json.write(value))
                .replaceAll(line -> "\n" + indent + unit.repeat(line.group(1).length() / 2));
    }

    private String unit() {
        return INDENT.matcher(text)
                .results()
                .findFirst()
                .map(found -> found.group())
                .orElse("  ");
    }

    private String indentAt(int offset) {
        String line = text.substring(text.lastIndexOf('\n', offset) + 1, offset);
        return line.substring(0, line.length() - line.stripLeading().length());
    }

    private Node require(Node node, JsonToken kind, List<String> path) {
        if (node.kind() != kind) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    name + ":" + TextFile.lineAt(text, node.start()) + ": "
                            + (path.isEmpty() ? "the file" : "`" + String.join(".", path) + "`") + " must be "
                            + (kind == JsonToken.START_ARRAY ? "a list in [ ]" : "an object in { }"),
                    "correct it; nothing was changed");
        }
        return node;
    }

    private Optional<Node> find(List<String> path) {
        Optional<Node> node = Optional.of(root);
        for (String key : path) {
            node = node.map(parent -> parent.members().get(key));
        }
        return node;
    }

    private static List<String> below(List<String> path, String key) {
        return Stream.concat(path.stream(), Stream.of(key)).toList();
    }

    private Optional<Node> parse(String json) {
        try (JsonParser parser = FACTORY.createParser(json.toCharArray())) {
            Optional<Node> node = parser.nextToken() == null ? Optional.empty() : Optional.of(read(parser));
            if (parser.nextToken() != null) {
                throw new IOException("a second value");
            }
            return node;
        } catch (IOException cause) {
            throw new Failure(ErrorCode.BAD_FILE, name + " has text after its last brace", "remove that", cause);
        }
    }

    private static Node read(JsonParser parser) throws IOException {
        JsonToken kind = parser.currentToken();
        int start = (int) parser.currentTokenLocation().getCharOffset();
        String value = parser.getText();
        Map<String, Node> members = new LinkedHashMap<>();
        while (kind.isStructStart() && !parser.nextToken().isStructEnd()) {
            String key = String.valueOf(members.size());
            if (parser.currentToken() == JsonToken.FIELD_NAME) {
                key = parser.currentName();
                parser.nextToken();
            }
            members.put(key, read(parser));
        }
        boolean bare = kind.isScalarValue() && kind != JsonToken.VALUE_STRING;
        return new Node(
                kind,
                value,
                start,
                bare ? start + value.length() : (int) parser.currentLocation().getCharOffset(),
                members);
    }
}

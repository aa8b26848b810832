package devenv.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Records, maps and lists to and from JSON. */
public final class Json {
    private static final JsonFactory FACTORY = new JsonFactory();

    private Json() {}

    public static String write(Object value) {
        return write(value, true);
    }

    public static String writeOneLine(Object value) {
        return write(value, false);
    }

    /** The value, or nothing when the text is not JSON of that shape. */
    public static <T> Optional<T> read(String text, Class<T> type) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            parser.nextToken();
            Object value = read(parser);
            return parser.nextToken() == null ? convert(value, type) : Optional.empty();
        } catch (IOException malformed) {
            return Optional.empty();
        }
    }

    /** Maps and lists as a record, or nothing when they are not of that shape. */
    public static <T> Optional<T> convert(@Nullable Object value, Class<T> type) {
        try {
            return Optional.ofNullable(type.cast(Records.from(value, type)));
        } catch (ReflectiveOperationException | RuntimeException otherShape) {
            return Optional.empty();
        }
    }

    /** Reads a file that a person wrote, which may have comments and trailing commas. */
    public static void readLeaves(String text, String file, Leaves leaves) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            parser.enable(JsonReadFeature.ALLOW_JAVA_COMMENTS.mappedFeature());
            parser.enable(JsonReadFeature.ALLOW_TRAILING_COMMA.mappedFeature());
            if (parser.nextToken() != null) {
                readLeaves(parser, "", leaves);
            }
        } catch (IOException cause) {
            int line = cause instanceof JsonProcessingException fault && fault.getLocation() != null
                    ? fault.getLocation().getLineNr()
                    : 1;
            throw new Failure(
                    ErrorCode.BAD_FILE, file + ":" + line + ": this is not valid JSON", "correct the line", cause);
        }
    }

    private static void readLeaves(JsonParser parser, String path, Leaves leaves) throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                readLeaves(parser, Leaves.below(path, name), leaves);
            }
        } else if (parser.currentToken() == JsonToken.START_ARRAY) {
            for (int i = 0; parser.nextToken() != JsonToken.END_ARRAY; i++) {
                readLeaves(parser, path + "[" + i + "]", leaves);
            }
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            leaves.add(path, parser.getText(), parser.currentTokenLocation().getLineNr());
        }
    }

    public static Map<String, @Nullable Object> fieldsOf(Record record) {
        return Records.fieldsOf(record);
    }

    /** An object from alternating names and values. */
    public static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            object.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
        }
        return object;
    }

    private static @Nullable Object read(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_OBJECT) {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                object.put(name, read(parser));
            }
            return object;
        }
        if (token == JsonToken.START_ARRAY) {
            List<@Nullable Object> list = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                list.add(read(parser));
            }
            return list;
        }
        if (token == null || token == JsonToken.VALUE_NULL) {
            return null;
        }
        return token.isNumeric()
                ? parser.getNumberValue()
                : token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
    }

    private static String write(Object value, boolean pretty) {
        StringWriter text = new StringWriter();
        try (JsonGenerator generator = FACTORY.createGenerator(text)) {
            if (pretty) {
                Separators separators = Separators.createDefaultInstance()
                        .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                        .withArrayEmptySeparator("")
                        .withObjectEmptySeparator("");
                DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
                generator.setPrettyPrinter(new DefaultPrettyPrinter(separators)
                        .withObjectIndenter(indenter)
                        .withArrayIndenter(indenter));
            }
            write(value, generator);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
        return Printable.escapedForJson(text.toString());
    }

    private static void write(@Nullable Object value, JsonGenerator generator) throws IOException {
        if (value instanceof Record record) {
            write(Records.fieldsOf(record), generator);
        } else if (value instanceof Map<?, ?> object) {
            generator.writeStartObject();
            for (Map.Entry<?, ?> field : object.entrySet()) {
                generator.writeFieldName(field.getKey().toString());
                write(field.getValue(), generator);
            }
            generator.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            generator.writeStartArray();
            for (Object item : items) {
                write(item, generator);
            }
            generator.writeEndArray();
        } else {
            generator.writeObject(value instanceof Enum<?> constant ? constant.name() : value);
        }
    }
}

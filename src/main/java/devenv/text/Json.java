package devenv.text;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import java.util.Optional;
import java.io.UncheckedIOException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.jr.ob.JSON;

/** Records, maps and lists to and from JSON. */
public final class Json {
    private static final JSON COMPACT =
            JSON.std.with(JSON.Feature.WRITE_NULL_PROPERTIES, JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
                    .without(JSON.Feature.USE_IS_GETTERS);

    private Json() {}

    public static String write(Object value) {
        Separators separators = Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withArrayEmptySeparator("")
                .withObjectEmptySeparator("");
        DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
        return write(
                COMPACT.with(new DefaultPrettyPrinter(separators).withObjectIndenter(indenter).withArrayIndenter(indenter)),
                value);
    }

    public static String writeOneLine(Object value) {
        return write(COMPACT, value);
    }

    /** The value, or nothing when the text is not JSON of that shape. */
    public static <T> Optional<T> read(String text, Class<T> type) {
        try {
            return Optional.ofNullable(COMPACT.beanFrom(type, text));
        } catch (IOException | RuntimeException malformed) {
            return Optional.empty();
        }
    }

    /** An object from alternating names and values. */
    public static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            object.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
        }
        return object;
    }

    private static String write(JSON json, Object value) {
        try {
            return json.asString(value);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}

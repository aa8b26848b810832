package devenv.text;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Public records to and from maps. Jackson's databind would double the start-up time, and its junior drops a field called {@code issue}. */
final class Records {
    private static final ClassValue<RecordComponent[]> COMPONENTS = new ClassValue<>() {
        @Override
        protected RecordComponent[] computeValue(Class<?> type) {
            return type.getRecordComponents();
        }
    };

    private Records() {}

    static Map<String, @Nullable Object> fieldsOf(Record record) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        try {
            for (RecordComponent component : COMPONENTS.get(record.getClass())) {
                fields.put(component.getName(), component.getAccessor().invoke(record));
            }
        } catch (ReflectiveOperationException notPublic) {
            throw new IllegalArgumentException(notPublic);
        }
        return fields;
    }

    /** Throws if the value has another shape. Fields that the record does not know are ignored. */
    static @Nullable Object from(@Nullable Object value, Type type) throws ReflectiveOperationException {
        if (value == null) {
            return null;
        }
        if (type instanceof ParameterizedType generic) {
            Type[] parameters = generic.getActualTypeArguments();
            return generic.getRawType().equals(Map.class)
                    ? map((Map<?, ?>) value, parameters[1])
                    : list((List<?>) value, parameters[0]);
        }
        Class<?> plain = (Class<?>) type;
        if (plain.isEnum()) {
            return plain.getField((String) value).get(null);
        }
        if (!plain.isRecord()) {
            return plain.isPrimitive() ? value : plain.cast(value);
        }
        RecordComponent[] components = COMPONENTS.get(plain);
        Class<?>[] types = new Class<?>[components.length];
        @Nullable Object[] fields = new Object[components.length];
        for (int i = 0; i < components.length; i++) {
            types[i] = components[i].getType();
            fields[i] = from(((Map<?, ?>) value).get(components[i].getName()), components[i].getGenericType());
        }
        return plain.getConstructor(types).newInstance(fields);
    }

    private static Map<Object, Object> map(Map<?, ?> values, Type type) throws ReflectiveOperationException {
        Map<Object, Object> map = new LinkedHashMap<>();
        for (Map.Entry<?, ?> entry : values.entrySet()) {
            map.put(entry.getKey(), requireNonNull(from(entry.getValue(), type)));
        }
        return map;
    }

    private static List<Object> list(List<?> values, Type type) throws ReflectiveOperationException {
        List<Object> list = new ArrayList<>();
        for (Object value : values) {
            list.add(requireNonNull(from(value, type)));
        }
        return list;
    }
}

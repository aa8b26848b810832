package devenv.testing;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a command printed, and how it ended. */
public record Result(int exitCode, String out, String err) {
    public Result succeeds() {
        return exits(0);
    }

    public Result exits(int expected) {
        assertThat(exitCode).as("exit code after%n%s%s", out, err).isEqualTo(expected);
        return this;
    }

    public String all() {
        return out + err;
    }

    /** The JSON value at a dotted path, such as {@code databases.test.name} or {@code 0.id}. */
    public Object json(String path) {
        Object value = Json.read(out, Object.class).orElseThrow(() -> new AssertionError("not JSON: " + all()));
        for (String step : path.isEmpty() ? new String[0] : path.split("\\.")) {
            value = value instanceof List<?> list ? list.get(Integer.parseInt(step)) : ((Map<?, ?>) value).get(step);
        }
        return value;
    }

    public String text(String path) {
        return String.valueOf(json(path));
    }

    public List<Object> list(String path) {
        return new ArrayList<>((List<?>) json(path));
    }
}

package devenv.template;

import devenv.envfile.Dialect;
import devenv.text.Json;
import devenv.text.ShellText;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Filters that quote text for the kind of file it goes into. */
final class Filters extends AbstractExtension {
    @Override
    public Map<String, Filter> getFilters() {
        return Map.of(
                "dotenv", new Quoting(text -> Dialect.SHELL.quote(text).orElseThrow()),
                "sh", new Quoting(ShellText::posix),
                "json", new Quoting(Json::writeOneLine));
    }

    private record Quoting(UnaryOperator<String> quote) implements Filter {
        @Override
        public List<String> getArgumentNames() {
            return List.of();
        }

        @Override
        public Object apply(
                @Nullable Object input,
                Map<String, Object> arguments,
                PebbleTemplate self,
                EvaluationContext context,
                int line) {
            return quote.apply(input == null ? "" : input.toString());
        }
    }
}

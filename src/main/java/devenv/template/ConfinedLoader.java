package devenv.template;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import io.pebbletemplates.pebble.loader.Loader;
import io.pebbletemplates.pebble.utils.PathUtils;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives Pebble templates by relative name, and refuses names that lead out of their tree. */
final class ConfinedLoader implements Loader<String> {
    private final Function<String, Optional<String>> sources;

    ConfinedLoader(Function<String, Optional<String>> sources) {
        this.sources = sources;
    }

    @Override
    public Reader getReader(String name) {
        return new StringReader(find(name)
                .orElseThrow(() -> new Failure(
                        ErrorCode.BAD_TEMPLATE,
                        "there is no template `" + name + "` inside the worktree",
                        "commit it, or correct its path; a template cannot be outside the worktree")));
    }

    @Override
    public boolean resourceExists(String name) {
        return find(name).isPresent();
    }

    @Override
    public @Nullable String resolveRelativePath(String relative, String anchor) {
        return PathUtils.resolveRelativePath(relative, anchor, '/');
    }

    @Override
    public String createCacheKey(String name) {
        return name;
    }

    @Override
    public void setCharset(String charset) {}

    @Override
    public void setPrefix(String prefix) {}

    @Override
    public void setSuffix(String suffix) {}

    private Optional<String> find(String name) {
        Path path = Path.of(name).normalize();
        return path.isAbsolute() || path.startsWith("..") ? Optional.empty() : sources.apply(name);
    }
}

package devenv.config;

import devenv.envfile.Dialect;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.Wildcard;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The settings of one app, after all layers. The worktree's root is an app, and may hold others. */
public final class Config {
    /** A container that each worktree gets. */
    public record Service(String name, String image, int port, Map<String, String> environment) {}

    private final String name;
    private final ProjectFiles files;
    private final Layer all = Layer.empty();
    private final Layer chosen;
    private final List<Config> apps;

    Config(String name, ProjectFiles files, Layer profile, Layer chosen, List<Config> apps) {
        this.name = name;
        this.files = files;
        this.chosen = chosen;
        this.apps = apps;
        all.add(profile);
        all.add(chosen);
    }

    /** Empty for the root. */
    public String appName() {
        return name;
    }

    public ProjectFiles files() {
        return files;
    }

    public List<Config> apps() {
        return apps;
    }

    public List<Config> withApps() {
        return Stream.concat(Stream.of(this), apps.stream()).toList();
    }

    /** Whether a person set the key, as opposed to a profile. */
    public boolean isChosen(Key key) {
        return chosen.values().containsKey(key);
    }

    public Optional<String> text(Key key) {
        return all.values().get(key) instanceof String text && !text.isBlank() ? Optional.of(text) : Optional.empty();
    }

    public boolean is(Key key, String value) {
        return text(key).filter(value::equals).isPresent();
    }

    public boolean flag(Key key, boolean otherwise) {
        return all.values().get(key) instanceof Boolean flag ? flag : otherwise;
    }

    public int number(Key key) {
        return all.values().get(key) instanceof Long number ? number.intValue() : 0;
    }

    public List<String> list(Key key) {
        return all.list(key);
    }

    public Map<String, String> table(Key key) {
        return all.table(key);
    }

    public String profile() {
        return text(Key.PROFILE).orElse(ConfigLoader.GENERIC);
    }

    public Dialect dialect() {
        return Dialect.valueOf(text(Key.DOTENV_DIALECT).orElse("shell").toUpperCase(Locale.ROOT));
    }

    public boolean usesPostgres() {
        return is(Key.DATABASE_ENGINE, "postgresql") && !is(Key.DATABASE_PROVIDER, "none");
    }

    public boolean protects(String branch) {
        return list(Key.TEARDOWN_PROTECT).stream().anyMatch(pattern -> Wildcard.matches(pattern, branch));
    }

    public List<Service> services() {
        List<Service> services = new ArrayList<>();
        all.services().forEach((service, layer) -> {
            if (!(layer.values().get(Key.SERVICE_IMAGE) instanceof String image
                    && layer.values().get(Key.SERVICE_PORT) instanceof Long port)) {
                throw new Failure(
                        ErrorCode.BAD_CONFIG,
                        "[services." + service + "] needs both `image` and `port`",
                        "for example: image = \"redis:7\" and port = 6379");
            }
            services.add(new Service(service, image, port.intValue(), layer.table(Key.SERVICE_ENV)));
        });
        return services;
    }
}

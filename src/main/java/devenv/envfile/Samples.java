package devenv.envfile;

import devenv.error.Failure;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells a sample env file for development from one that is meant to be filled in for a server. */
public final class Samples {
    private static final Pattern OWN_HOST =
            Pattern.compile("(\\w+_)?ALLOWED_HOSTS|(APP_|SITE_)?(DOMAIN|HOST|HOSTNAME)");

    private Samples() {}

    public static boolean isForDeployment(String text) {
        try {
            return new EnvFile(text, "", Dialect.SHELL)
                    .values().entrySet().stream().anyMatch(entry -> showsDeployment(entry.getKey(), entry.getValue()));
        } catch (Failure reportedWhenItIsUsed) {
            return false;
        }
    }

    private static boolean showsDeployment(String key, String value) {
        if (key.endsWith("_ENV") || key.equals("ENV") || key.equals("ENVIRONMENT")) {
            return value.startsWith("prod");
        }
        return OWN_HOST.matcher(key).matches()
                && value.contains(".")
                && Stream.of("localhost", "127.0.0.1", "0.0.0.0", "*").noneMatch(value::contains);
    }
}

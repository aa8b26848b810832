package devenv.project;

import devenv.address.Setting;
import java.util.List;

/**
 * A port that an app listens on besides its own, and that devenv can move.
 *
 * @param name what it is reserved under
 * @param settings those that give it its port; none where a command line does
 */
public record Listener(String name, int mainPort, Purpose purpose, String source, List<Setting> settings) {
    /** How the name of a browser test's settings file starts. */
    public static final String BROWSER_TESTS = "playwright.config.";

    /** What is served there. */
    public enum Purpose {
        /** The pages that a person opens. */
        PAGES,
        /** A second copy of the app, which a browser test starts. */
        TESTS,
        /** Node's debugger, whose port only {@code NODE_OPTIONS} can give. */
        INSPECTOR,
        OTHER
    }
}

package devenv.project;

/**
 * One process of an app.
 *
 * @param name empty for the app's only server, which goes by the app's own name
 * @param web whether it gets the app's port
 * @param ofScript whether it was taken out of a package script, and so needs the packages' programs on its path
 */
public record AppProcess(String name, String command, boolean web, boolean ofScript) {
    AppProcess(String name, String command, boolean web) {
        this(name, command, web, false);
    }

    static AppProcess web(String command) {
        return new AppProcess("", command, true);
    }
}

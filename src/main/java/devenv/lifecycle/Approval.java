package devenv.lifecycle;

import devenv.config.Config;
import devenv.config.Key;
import devenv.database.server.Server;
import devenv.state.WorktreeRecord;
import devenv.workspace.Trust;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Whether one worktree's settings may take effect. The user is asked at most once, and only when something would run. */
final class Approval {
    private final Workspace workspace;
    private final WorktreeRecord record;
    private final Config config;
    private final List<String> commands;
    private final boolean given;
    private @Nullable Boolean trusted;

    /** @param given whether the user passed {@code --trust} */
    Approval(Workspace workspace, WorktreeRecord record, Config config, List<String> commands, boolean given) {
        this.workspace = workspace;
        this.record = record;
        this.config = config;
        this.commands = commands;
        this.given = given;
    }

    boolean isGranted() {
        if (trusted == null) {
            List<String> effects = new ArrayList<>(commands);
            config.services().forEach(service -> effects.add("the container " + service.image()));
            if (namesOwnServer()) {
                effects.add("its databases on "
                        + config.text(Key.DATABASE_URL)
                                .or(() -> config.text(Key.DATABASE_IMAGE))
                                .orElse("another server"));
            }
            trusted = new Trust(workspace).allows(record, effects, given);
        }
        return trusted;
    }

    /** A branch may name another image or host only if it is trusted. */
    Server server() {
        return workspace
                .servers()
                .configured(
                        namesOwnServer() && isGranted()
                                ? config
                                : workspace.settings().main());
    }

    /** Teardown commands run much later, when the default branch may have others. */
    void keepForLater() {
        if (trusted == null && !commands.isEmpty()) {
            if (given) {
                isGranted();
            } else {
                new Trust(workspace).allowsUnasked(record);
            }
        }
    }

    private boolean namesOwnServer() {
        Config main = workspace.settings().main();
        return Stream.of(Key.DATABASE_PROVIDER, Key.DATABASE_URL, Key.DATABASE_IMAGE)
                .anyMatch(key -> !config.text(key).equals(main.text(key)));
    }
}

package devenv.provision;

import devenv.config.Config;
import devenv.config.Key;
import devenv.state.WorktreeRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Tells which app a port in the main checkout's env files means. */
final class MainPorts {
    private MainPorts() {}

    /** From each such port to the worktree's, as one app sees them. */
    static Map<Integer, Integer> moves(
            WorktreeRecord record, Config root, Config app, Function<Config, AppEnv> mainEnv) {
        List<Config> apps =
                Stream.concat(Stream.of(app), root.apps().stream()).distinct().toList();
        Map<Integer, Integer> moves = new HashMap<>();
        apps.forEach(one ->
                mainEnv.apply(one).port().ifPresent(port -> moves.putIfAbsent(port, Ports.of(record, root, one))));
        // Where an app states its port, any other local address is some other program's.
        List<Config> silent =
                apps.stream().filter(one -> mainEnv.apply(one).port().isEmpty()).toList();
        for (Key key : List.of(Key.PORTS_USUAL, Key.PORTS_BASE)) {
            silent.forEach(one -> moves.putIfAbsent(one.number(key), Ports.of(record, root, one)));
        }
        return moves;
    }
}

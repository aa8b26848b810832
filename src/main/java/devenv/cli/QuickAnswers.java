package devenv.cli;

import devenv.error.Failure;
import devenv.platform.Host;
import devenv.state.WorktreeRecord;
import devenv.workspace.Shortcut;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The plain forms of {@code path} and {@code env}, answered without picocli or git. Anything unusual takes the long way. */
final class QuickAnswers {
    private QuickAnswers() {}

    static boolean answer(List<String> arguments, Host host, Console console) {
        List<String> words = new ArrayList<>(arguments);
        boolean env = !words.isEmpty() && words.get(0).equals("env");
        boolean test = env && words.remove("--test");
        if (words.isEmpty() || words.size() > 2 || !(env || words.get(0).equals("path"))) {
            return false;
        }
        try {
            Optional<WorktreeRecord> record = Shortcut.record(host, words.size() == 2 ? words.get(1) : null, console);
            if (record.isEmpty() || (env && !Shortcut.isCurrent(host, record.get(), console))) {
                return false;
            }
            console.out()
                    .print(
                            env
                                    ? EnvFormat.SH.text(record.get().variablesAt(host.directory(), test))
                                    : record.get().path() + "\n");
            return true;
        } catch (Failure reportedTheLongWay) {
            return false;
        }
    }
}

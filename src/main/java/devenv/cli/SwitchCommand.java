package devenv.cli;

import static java.util.Objects.requireNonNullElse;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.terminal.Cells;
import devenv.terminal.Choices;
import devenv.terminal.Picker;
import devenv.workspace.Checkout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "switch",
        description = {
            "Pick a worktree, filtering as you type, and change to it.",
            "Arrows move, Enter picks and Escape gives up. Without `shell-init`, it prints the path."
        },
        footer = {"  devenv switch", "  devenv switch avatars", "  cd \"$(devenv switch)\""})
final class SwitchCommand extends Action {
    @Parameters(
            paramLabel = "WORD",
            description = "Part of an id or branch. If only one worktree has it, nothing is asked.")
    List<String> words = new ArrayList<>();

    @Override
    int run(Context context) {
        Optional<Checkout> chosen = choose(context);
        if (chosen.isEmpty()) {
            return 1;
        }
        Path path = chosen.get().path();
        boolean moved = context.moveShellTo(path);
        if (!moved && context.console().showsBothStreams()) {
            context.console()
                    .notice(
                            "to be taken there, add `eval \"$(devenv shell-init bash)\"` to your shell's start-up file");
        }
        context.emit(Map.of("path", path.toString()), moved && context.console().showsBothStreams() ? "" : path + "\n");
        return 0;
    }

    private Optional<Checkout> choose(Context context) {
        List<Checkout> present = context.workspace().checkouts().all().stream()
                .filter(checkout -> !checkout.isMissing())
                .toList();
        String query = String.join(" ", words);
        Choices choices = new Choices(rows(present), query);
        List<Checkout> matching = choices.matching().stream().map(present::get).toList();
        List<Checkout> named =
                matching.stream().filter(checkout -> isCalled(checkout, query)).toList();
        List<Checkout> meant = named.isEmpty() ? matching : named;
        if (!words.isEmpty() && meant.size() == 1) {
            return Optional.of(meant.get(0));
        }
        if (matching.isEmpty()) {
            return Optional.of(requirePresent(context.checkout(query)));
        }
        if (!context.console().canPick()) {
            throw new Failure(
                    words.isEmpty() ? ErrorCode.USAGE : ErrorCode.AMBIGUOUS_WORKTREE,
                    Failure.listing("there is no terminal on which to pick one of these", rows(matching)),
                    "name one: `devenv switch "
                            + matching.get(matching.size() - 1).id() + "`");
        }
        return Picker.pick("Switch to: ", choices).map(present::get);
    }

    private static boolean isCalled(Checkout checkout, String name) {
        return name.equalsIgnoreCase(checkout.id())
                || name.equals(checkout.branch())
                || name.equals(checkout.identity().issue());
    }

    private static Checkout requirePresent(Checkout checkout) {
        if (checkout.isMissing()) {
            checkout.present();
        }
        return checkout;
    }

    private static List<String> rows(List<Checkout> checkouts) {
        int ids = checkouts.stream()
                .mapToInt(checkout -> Cells.of(checkout.id()))
                .max()
                .orElse(0);
        return checkouts.stream()
                .map(checkout ->
                        Cells.padded(checkout.id(), ids + 2) + requireNonNullElse(checkout.branch(), "(detached)"))
                .toList();
    }
}

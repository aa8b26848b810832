package devenv.cli;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.error.Nearest;
import devenv.lifecycle.Outcome;
import devenv.lifecycle.Request;
import devenv.lifecycle.Trash;
import devenv.lifecycle.Up;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "up",
        description = {
            "Create, adopt or repair a worktree and its environment.",
            "Running it again applies what is new, and keeps data and edits."
        },
        footer = {
            "  devenv up 42 feat add-avatars",
            "  devenv up feat new-thing",
            "  devenv up --branch hotfix/login",
            "  devenv up --pr 17 --data-from main"
        })
final class UpCommand extends Action {
    @Parameters(
            paramLabel = "WORD",
            description = "ISSUE TYPE [SLUG], TYPE SLUG, or a worktree's name. Default: the current worktree.")
    List<String> words;

    @Option(names = "--branch", paramLabel = "B", description = "Check out this local or remote branch.")
    @Nullable
    String branch;

    @Option(names = "--pr", paramLabel = "N", description = "Fetch this GitHub pull request or GitLab merge request.")
    @Nullable
    String pullRequest;

    @Option(names = "--detach", paramLabel = "REF", description = "Check out this tag or commit, on no branch.")
    @Nullable
    String detach;

    @Option(names = "--base", paramLabel = "REF", description = "Start from REF, and count a merge into it too.")
    @Nullable
    String base;

    @Option(names = "--data-from", paramLabel = "ID", description = "Start the development database as a copy of ID's.")
    @Nullable
    String dataFrom;

    @Option(names = "--no-setup", description = "Run none of the project's commands.")
    boolean noSetup;

    @Option(names = "--setup", description = "Run the setup commands even if nothing has changed.")
    boolean setup;

    @Option(names = "--trust", description = "Approve this branch's commands.")
    boolean trust;

    @Option(names = "--dry-run", description = "Print the plan, and change nothing.")
    boolean dryRun;

    @Spec
    CommandSpec spec;

    UpCommand(List<String> words) {
        this.words = new ArrayList<>(words);
    }

    @Override
    int run(Context context) {
        Request request = request();
        Workspace workspace = context.workspace();
        Outcome outcome = dryRun ? new Up(workspace).preview(request) : new Up(workspace).run(request);
        String last = dryRun
                ? "Nothing was changed. It would be on "
                        + outcome.checkout().managed().url()
                : "Ready: " + WorktreeView.nextStep(context, outcome.checkout(), outcome.start());
        context.print(
                () -> WorktreeView.json(
                        workspace, outcome.checkout(), true, context.console().warnings()),
                () -> WorktreeView.lines(outcome.lines()) + "\n" + last);
        if (!dryRun) {
            new Trash(workspace).expire();
        }
        return 0;
    }

    private Request request() {

        IntStream.range(0, words.size())
                .boxed()
                .filter(i -> words.get(i).startsWith(i < 2 ? "-" : "--"))
                .findFirst()
                .filter(i -> !spec.commandLine().getParseResult().originalArgs().contains("--"))
                .ifPresent(i -> {
                    throw usage(
                            "unknown option `" + words.get(i) + "`",
                            Nearest.suggestion(words.get(i), spec.optionsMap().keySet()));
                });
        if (Stream.of(branch, pullRequest, detach).filter(Objects::nonNull).count() > 1 || (setup && noSetup)) {
            throw usage(
                    setup && noSetup
                            ? "--setup and --no-setup contradict each other"
                            : "give only one of --branch, --pr and --detach",
                    "");
        }
        if (pullRequest != null && !pullRequest.matches("[#!]?\\d{1,9}")) {
            throw usage("`" + pullRequest + "` is not a pull request's number", "");
        }
        Request.Setup when = noSetup ? Request.Setup.NEVER : setup ? Request.Setup.ALWAYS : Request.Setup.WHEN_DUE;
        Integer number = pullRequest == null ? null : Integer.valueOf(pullRequest.replaceFirst("\\D", ""));
        return new Request(words, branch, number, detach, base, new Request.Options(dataFrom, when, trust));
    }

    private static Failure usage(String problem, String suggestion) {
        return new Failure(ErrorCode.USAGE, problem, suggestion + "see `devenv up --help`");
    }
}

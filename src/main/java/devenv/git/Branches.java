package devenv.git;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Creates and deletes branches, and tells what is on them. */
public final class Branches {
    /** Where a pull request's commits are. */
    public record PullRequest(String remote, String ref, String commit) {}

    private final Repository repository;
    private final Git git;

    public Branches(Repository repository) {
        this.repository = repository;
        this.git = repository.git();
    }

    /** Creates it with these git settings, each as {@code key\nvalue}. */
    public void create(String branch, String commit, List<String> settings) {
        git.shielded()
                .run(
                        "update-ref",
                        "--create-reflog",
                        "-m",
                        "branch: Created from " + commit,
                        Refs.HEADS + branch,
                        commit,
                        "");
        configure(settings);
    }

    /** Brings back a deleted branch with its reflog, or finishes doing so. Any other branch of that name is left alone. */
    public void restore(String branch, String tip, Reflog saved, List<String> settings) {
        String ref = Refs.HEADS + branch;
        Reflog log = saved.replayable(git);
        boolean exists = git.commit(ref).isPresent();
        List<Reflog.Entry> written = exists ? Reflog.of(git, ref).entries() : List.of();
        boolean halfWritten = !written.isEmpty()
                && written.size() < log.entries().size()
                && written.equals(log.entries().subList(0, written.size()));
        if (exists && !halfWritten) {
            return;
        }
        git.shielded().ask("config", "--local", "--remove-section", "branch." + branch);
        configure(settings);
        log.from(written.size()).replay(git, ref);
        git.shielded().run("update-ref", "--create-reflog", "-m", "branch: Created from " + tip, ref, tip);
    }

    private void configure(List<String> settings) {
        for (String setting : settings) {
            String[] parts = setting.split("\n", 2);
            git.shielded().run("config", "--add", parts[0], parts.length > 1 ? parts[1] : "true");
        }
    }

    /** Deletes it only if it is still at this tip, and says whether it is gone. */
    public boolean delete(String branch, String tip) {
        if (git.commit(Refs.HEADS + branch).isPresent()
                && git.shielded()
                        .ask("update-ref", "-d", Refs.HEADS + branch, tip)
                        .isEmpty()) {
            return false;
        }
        git.shielded().ask("config", "--local", "--remove-section", "branch." + branch);
        return true;
    }

    public static List<String> tracking(String branch, String remote, String ref) {
        return List.of("branch." + branch + ".remote\n" + remote, "branch." + branch + ".merge\n" + ref);
    }

    public List<String> settings(String branch) {
        String prefix = "branch." + branch + ".";
        return Git.split(git.ask("config", "--local", "-z", "--get-regexp", "^branch\\.")
                        .orElse(""))
                .stream()
                .filter(setting -> setting.startsWith(prefix)
                        && !setting.split("\n")[0].substring(prefix.length()).contains("."))
                .toList();
    }

    /** One line for each commit of the tip that none of these revisions has. */
    public List<String> commitsOnlyIn(String tip, List<String> others) {
        List<String> command = new ArrayList<>(List.of("log", "--no-show-signature", "--format=%h %s", tip, "--not"));
        command.addAll(others);
        command.add("--");
        return git.feed("", command).lines().toList();
    }

    /** Whether a branch of another name, here or on a remote, holds the commit. */
    public boolean isOnAnotherBranch(String commit, String branch) {
        return git.lines("for-each-ref", "--format=%(refname)", "--contains", commit, Refs.HEADS, Refs.REMOTES).stream()
                .anyMatch(ref -> !Refs.branchOf(ref).equals(branch));
    }

    public boolean hasCommitsByOthers(String tip, String base) {
        return !git.lines("log", "--no-show-signature", "--format=%ce", tip, "^" + base, "--").stream()
                .allMatch(isTheUser());
    }

    /** Tells the user's own email address from others. */
    public Predicate<String> isTheUser() {
        String user = git.ask("config", "user.email")
                .or(() -> git.ask("var", "GIT_COMMITTER_IDENT"))
                .orElse("");
        return email -> user.equalsIgnoreCase(email) || user.contains("<" + email + ">");
    }

    /** With origin first. */
    public List<String> remotes() {
        return git.lines("remote").stream()
                .sorted(Comparator.comparing(remote -> !remote.equals("origin")))
                .toList();
    }

    /** Whether all of its commits came from the pull request that it tracks. */
    public boolean mirrorsPullRequest(String branch) {
        return git.ask("config", "branch." + branch + ".merge")
                        .filter(ref -> ref.matches("refs/(pull|merge-requests)/\\d+/head"))
                        .isPresent()
                && OwnWork.latest(repository, branch, null).isEmpty();
    }

    public PullRequest fetchPullRequest(int number) {
        PullRequest found = findPullRequest(number);
        git.run("fetch", "--quiet", "--no-write-fetch-head", "--", found.remote(), found.ref());
        return found;
    }

    /** GitHub's or GitLab's ref, on the first remote, or else on a fork's upstream. */
    public PullRequest findPullRequest(int number) {
        List<String> remotes = remotes();
        if (remotes.isEmpty()) {
            throw new Failure(ErrorCode.UNKNOWN_REF, "this repository has no remote", "add one with `git remote add`");
        }
        List<String> asked = remotes.stream()
                .filter(remote -> remote.equals(remotes.get(0)) || remote.equals("upstream"))
                .toList();
        for (String remote : asked) {
            String[] found = git.run(
                            "ls-remote",
                            "--",
                            remote,
                            "refs/pull/" + number + "/head",
                            "refs/merge-requests/" + number + "/head")
                    .split("\\s+");
            if (found.length >= 2) {
                return new PullRequest(remote, found[1], found[0]);
            }
        }
        throw new Failure(
                ErrorCode.UNKNOWN_REF,
                "there is no pull request " + number + " on " + String.join(" or ", asked),
                "check the number");
    }
}

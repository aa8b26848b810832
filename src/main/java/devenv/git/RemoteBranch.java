package devenv.git;

import java.util.Map;
import java.util.Optional;

/** A branch's counterpart on a remote, for when no remote-tracking ref says where that stands. */
public final class RemoteBranch {
    private final Git git;
    private final String remote;
    private final String ref;
    private final boolean tracked;

    private RemoteBranch(Git git, String remote, String ref, boolean tracked) {
        this.git = git;
        this.remote = remote;
        this.ref = ref;
        this.tracked = tracked;
    }

    /** The one that {@code git push -u} set, unless a remote-tracking ref answers for it. */
    public static Optional<RemoteBranch> of(Repository repository, String branch) {
        Git git = repository.git();
        return git.ask("config", "branch." + branch + ".remote")
                .filter(remote -> !remote.equals(".")
                        && repository.refs().upstream(branch).isEmpty())
                .flatMap(remote -> git.ask("config", "branch." + branch + ".merge")
                        .map(ref -> new RemoteBranch(
                                git,
                                remote,
                                ref,
                                !git.run("for-each-ref", "--format=%(upstream)", Refs.HEADS + branch)
                                        .isEmpty())));
    }

    /** Where it is now, if that commit is here. A {@code --single-branch} clone can only ask the remote. */
    public Optional<String> tip() {
        return tracked ? Optional.empty() : listed().flatMap(line -> git.commit(line.split("\t")[0]));
    }

    /** Whether it has been deleted there. */
    public boolean isGone() {
        return tracked || listed().filter(String::isEmpty).isPresent();
    }

    /** Nothing, if the remote cannot be reached. */
    private Optional<String> listed() {
        return git.with(Map.of("GIT_TERMINAL_PROMPT", "0")).ask("ls-remote", "--", remote, ref);
    }
}

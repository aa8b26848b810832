package devenv.git;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Tells the files whose content a trusted branch has, under any name, from those that another branch brought. */
public final class KnownFiles {
    private final Git git;
    private final Set<String> blobs = new HashSet<>();

    /** It knows the bases as they are, and as they were when the checkout's history left them. */
    public KnownFiles(Git anyGit, Path checkout, List<String> bases) {
        git = anyGit.in(checkout);
        bases.stream()
                .flatMap(base -> Stream.of(git.commit(base), git.ask("merge-base", base, "HEAD")))
                .flatMap(Optional::stream)
                .distinct()
                .forEach(commit -> blobs.addAll(git.lines("ls-tree", "-r", "--full-tree", "--object-only", commit)));
    }

    public boolean has(Path file) {
        return git.ask("hash-object", "--", file.toString())
                .filter(blobs::contains)
                .isPresent();
    }
}

package devenv.naming;

import devenv.text.Digest;
import java.util.Locale;

/** Names on Docker, which every repository of the machine shares. The token makes each one worktree's alone. */
public final class DockerName {
    private static final int MAX_STEM = 40;

    private DockerName() {}

    /**
     * It is also the start of image names, whose rules are the strictest.
     *
     * @param directory where its Compose file is; empty for the root
     */
    public static String ofProject(String worktree, String directory, String token) {
        String stem = (worktree + "-" + directory).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
        return (stem.substring(0, Math.min(stem.length(), MAX_STEM)) + "-" + Digest.brief(token, directory))
                .replaceAll("-+", "-")
                .replaceFirst("^-", "");
    }

    public static String ofContainer(String worktree, String service, String token) {
        return ("git-devenv-" + worktree + "-" + service).replaceAll("[^A-Za-z0-9_.-]", "_") + "-"
                + token.substring(0, 8);
    }

    /** For an image that the project builds. */
    public static String ofImage(String project, String image) {
        return project + "-" + Digest.brief(image);
    }
}

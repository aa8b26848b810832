package devenv.git;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.text.ShellText;
import java.util.Locale;

/** Checks that git can create a branch of this name beside those that exist. */
public final class BranchName {
    private BranchName() {}

    public static void requireValid(Git git, String name) {
        boolean plain = name.matches("\\w[\\w-]*+(/\\w[\\w-]*+)?") && !name.equals("HEAD");
        if (!plain
                && (name.startsWith("-")
                        || name.equals("HEAD")
                        || git.ask("check-ref-format", Refs.HEADS + name).isEmpty())) {
            throw new Failure(
                    ErrorCode.BAD_NAME,
                    "git does not allow a branch called `" + name + "`",
                    "leave out spaces, `..`, a leading `-` and any of ~^:?*[\\");
        }
    }

    public static void requireFree(Refs refs, String name) {
        String wanted = name.toLowerCase(Locale.ROOT);
        for (String branch : refs.branches()) {
            String existing = branch.toLowerCase(Locale.ROOT);
            if (existing.equals(wanted) || wanted.startsWith(existing + "/") || existing.startsWith(wanted + "/")) {
                String why = existing.equals(wanted)
                        ? "differs only in case"
                        : "cannot be both a branch and a folder of branches";
                throw new Failure(
                        ErrorCode.BRANCH_CLASH,
                        "branch `" + name + "` clashes with `" + branch + "`: "
                                + (existing.equals(wanted) ? "it " : "one name ") + why,
                        "use it with `devenv up --branch " + ShellText.posix(branch)
                                + "`, or rename it with `git branch -m`");
            }
        }
    }
}

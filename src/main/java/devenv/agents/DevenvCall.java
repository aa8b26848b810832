package devenv.agents;

import java.util.regex.Pattern;

/** A command that a tool is to run. Each goes through git, which finds devenv even without the user's PATH. */
enum DevenvCall {
    UP("up", ""),
    RUN("run", ""),
    BRIEF("brief", " 2>/dev/null || true"),
    CREATE("agent-hook create", ""),
    /** The tool goes ahead whatever we say, so these two never refuse. */
    REMOVE("agent-hook remove", " --force"),
    RELEASE("down", " --keep-worktree --force");

    private final String words;
    private final String rest;

    DevenvCall(String words, String rest) {
        this.words = words;
        this.rest = rest;
    }

    String command() {
        return "git devenv " + words + rest;
    }

    /** Whether a script makes this call already, perhaps with options of the user's own. */
    boolean isIn(String script) {
        Pattern call = Pattern.compile("devenv[\"']? +" + words + "(?![\\w-])");
        return script.lines()
                .anyMatch(line ->
                        !line.strip().startsWith("#") && call.matcher(line).find());
    }

    /** Ours comes last, so that a script which copies main's env file cannot undo it. */
    String addedTo(String script) {
        if (isIn(script)) {
            return script;
        }
        return script.isBlank() ? command() : script.stripTrailing() + "\n" + command();
    }
}

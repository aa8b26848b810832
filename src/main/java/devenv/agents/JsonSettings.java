package devenv.agents;

import devenv.error.ErrorCode;
import devenv.error.Failure;
import devenv.platform.Reporter;
import devenv.text.Json;
import devenv.text.JsonEditor;
import devenv.text.ShellText;
import devenv.text.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where devenv's calls go in the tools whose settings are JSON. Each method returns the file's new text. */
record JsonSettings(JsonEditor json, Reporter reporter) {
    /** An install may take longer than Claude Code waits by default. */
    private static final int CREATE_SECONDS = 1800;

    private static final String CURSOR_KEY = "setup-worktree";

    String forClaude() {
        if (json.textsBelow(List.of("hooks", "WorktreeCreate")).entrySet().stream()
                .anyMatch(text -> text.getKey().contains("command") && !DevenvCall.CREATE.isIn(text.getValue()))) {
            reporter.warn("another WorktreeCreate hook makes worktrees too; remove one of the two");
        }
        // The manual used to give this call without --force, which left a worktree behind in silence.
        json.textsBelow(List.of("hooks", "WorktreeRemove")).forEach((path, text) -> {
            if (text.endsWith("devenv agent-hook remove")) {
                json.put(path, text + " --force");
            }
        });
        addHook("WorktreeCreate", DevenvCall.CREATE, Map.of("timeout", CREATE_SECONDS));
        addHook("WorktreeRemove", DevenvCall.REMOVE, Map.of());
        addHook("SessionStart", DevenvCall.BRIEF, Map.of());
        return json.text();
    }

    /** A key for one system replaces the general one there, so each that is in use gets the call. */
    String forCursor(Path directory) {
        for (String key : List.of(CURSOR_KEY, CURSOR_KEY + "-unix", CURSOR_KEY + "-windows")) {
            List<String> path = List.of(key);
            Optional<String> script = json.textAt(path);
            if (makes(path, DevenvCall.UP) || !(json.has(path) || key.equals(CURSOR_KEY))) {
                continue;
            }
            if (script.isEmpty()) {
                json.append(path, DevenvCall.UP.command());
            } else if (key.endsWith("-windows")) {
                reporter.warn("`" + key + "` names a script; add `" + DevenvCall.UP.command() + "` to its end");
            } else {
                addAfterScript(path, script.get(), directory);
            }
        }
        return json.text();
    }

    String forConductor() {
        addToScript("setup", DevenvCall.UP);
        addToScript("archive", DevenvCall.RELEASE);
        if (!json.has(List.of("scripts", "run"))) {
            addToScript("run", DevenvCall.RUN);
        }
        return json.text();
    }

    String forVsCode() {
        if (!json.has(List.of("version"))) {
            json.put(List.of("version"), "2.0.0");
        }
        boolean present = json.textsBelow(List.of("tasks")).entrySet().stream()
                .anyMatch(text -> text.getValue().equals("worktreeCreated")
                        && makes(text.getKey().subList(0, 2), DevenvCall.UP));
        if (!present) {
            json.append(
                    List.of("tasks"),
                    Json.object(
                            "label",
                            "Set up this worktree with devenv",
                            "type",
                            "shell",
                            "command",
                            DevenvCall.UP.command(),
                            "inAgents",
                            true,
                            "runOptions",
                            Map.of("runOn", "worktreeCreated"),
                            "problemMatcher",
                            List.of()));
        }
        return json.text();
    }

    /** In place of a list, Cursor takes the path of a script, from the directory of its settings. */
    private void addAfterScript(List<String> path, String script, Path directory) {
        Optional<String> text = TextFile.readIfText(directory.resolve(script));
        if (text.filter(DevenvCall.UP::isIn).isEmpty()) {
            String theirs = text.isEmpty()
                    ? script
                    : (Path.of(script).isAbsolute() ? "" : "\"$ROOT_WORKTREE_PATH\"/.cursor/")
                            + ShellText.posix(script);
            json.put(
                    path,
                    Stream.of(theirs, DevenvCall.UP.command())
                            .filter(command -> !command.isBlank())
                            .toList());
        }
    }

    private void addHook(String event, DevenvCall call, Map<String, Object> options) {
        if (!makes(List.of("hooks", event), call)) {
            Map<String, @Nullable Object> hook = Json.object("type", "command", "command", call.command());
            hook.putAll(options);
            json.append(List.of("hooks", event), Map.of("hooks", List.of(hook)));
        }
    }

    private void addToScript(String name, DevenvCall call) {
        List<String> path = List.of("scripts", name);
        if (json.textAt(path).isEmpty() && !json.textsBelow(path).isEmpty()) {
            throw new Failure(
                    ErrorCode.BAD_FILE, "`scripts." + name + "` must be text", "correct it; nothing was changed");
        }
        if (!makes(path, call)) {
            json.put(path, call.addedTo(json.textAt(path).orElse("")));
        }
    }

    private boolean makes(List<String> path, DevenvCall call) {
        return json.textsBelow(path).values().stream().anyMatch(call::isIn);
    }
}

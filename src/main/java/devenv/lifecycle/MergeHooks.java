package devenv.lifecycle;

import devenv.config.Key;
import devenv.error.Failure;
import devenv.git.Hooks;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.state.RepositoryState;
import devenv.text.ShellText;
import devenv.text.TextFile;
import devenv.workspace.Workspace;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The way from a git hook or {@code bin/dev} back to this devenv: two scripts in the state directory, and the hooks that call them. */
public final class MergeHooks {
    private final Workspace workspace;
    private final RepositoryState state;

    public MergeHooks(Workspace workspace) {
        this.workspace = workspace;
        this.state = workspace.state();
    }

    /** Installs the hooks the first time, and returns the line that says so. */
    Optional<String> offer() {
        Optional<RepositoryState.HookChoice> choice = state.hookChoice().read();
        if (choice.isPresent() || !workspace.settings().main().flag(Key.TEARDOWN_ON_MERGE, true)) {
            writeScripts();
            return Optional.empty();
        }
        try {
            return install()
                    ? Optional.of("merged worktrees now go to the trash; `devenv hooks uninstall` turns that off")
                    : Optional.empty();
        } catch (Failure failure) {
            workspace.reporter().warn(failure.message() + "; merged worktrees will wait for `devenv sweep`");
            return Optional.empty();
        }
    }

    /** Says whether they are installed; where they are not ours to change, it warns with the lines to add. */
    public boolean install() {
        Hooks hooks = new Hooks(workspace.repository());
        boolean installed = state.lockRepository("installing hooks").during(() -> {
            if (hooks.status() == Hooks.Status.ABSENT) {
                hooks.install();
            }
            state.hookChoice().write(new RepositoryState.HookChoice(true));
            return hooks.status() == Hooks.Status.INSTALLED;
        });
        writeScripts();
        if (!installed) {
            workspace
                    .reporter()
                    .warn(Failure.listing(
                            "the hooks in " + hooks.directory()
                                    + " are tracked, shared or called by name, so they were left alone; to sweep on merge, add to each hook its line",
                            Hooks.NAMES.stream()
                                    .map(name -> name + ": " + Hooks.line(name))
                                    .toList()));
        }
        return installed;
    }

    public void uninstall() {
        state.lockRepository("removing hooks").run(() -> {
            state.hookChoice().write(new RepositoryState.HookChoice(false));
            new Hooks(workspace.repository()).uninstall();
        });
        writeScripts();
    }

    public boolean areWanted() {
        return workspace.settings().main().flag(Key.TEARDOWN_ON_MERGE, true)
                && state.hookChoice()
                        .read()
                        .filter(RepositoryState.HookChoice::wanted)
                        .isPresent();
    }

    public boolean scriptsAreCurrent() {
        return scripts().entrySet().stream()
                .allMatch(script ->
                        Disk.read(state.root().resolve(script.getKey())).equals(script.getValue()));
    }

    private void writeScripts() {
        scripts().forEach(this::keep);
    }

    /** A GUI has neither the shell's PATH nor its variables, so the launcher script remembers them. */
    private Map<String, Optional<String>> scripts() {
        Host host = workspace.host();
        Optional<String> launcher = host.launcher()
                .map(path -> TextFile.resource("scripts/launcher.sh")
                        .orElseThrow()
                        .replace("@JAVA_HOME@", ShellText.posix(System.getProperty("java.home")))
                        .replace(
                                "@DATA_DIR@",
                                ShellText.posix(host.dataDirectory().toString()))
                        .replace("@LAUNCHER@", ShellText.posix(path.toString().replaceFirst("\\.cmd$", ""))));
        return Map.of(
                "launcher",
                launcher.or(() -> Disk.read(state.root().resolve("launcher"))),
                "hook",
                areWanted() ? TextFile.resource("scripts/hook.sh") : Optional.empty());
    }

    private void keep(String name, Optional<String> text) {
        Path script = state.root().resolve(name);
        if (!Disk.read(script).equals(text)) {
            state.lockRepository("writing a script")
                    .run(() -> text.ifPresentOrElse(
                            content -> Disk.write(script, content, Disk.PRIVATE), () -> Disk.delete(script)));
        }
    }
}

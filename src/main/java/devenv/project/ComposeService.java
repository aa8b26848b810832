package devenv.project;

import devenv.address.Connection;
import devenv.address.Kind;
import devenv.address.Words;
import devenv.document.Tree;
import java.util.List;
import java.util.Optional;

/**
 * One service of a Compose project.
 *
 * @param shared whether the user has chosen to go on using main's
 * @param needed whether an app connects to it
 * @param isReplaced whether devenv gives the worktree such a server itself
 * @param definition what the files say of it
 */
public record ComposeService(
        String name, List<Port> ports, boolean shared, boolean needed, boolean isReplaced, Tree definition) {
    /**
     * A port that it publishes.
     *
     * @param name what the worktree's is reserved under; empty if Docker picks one
     * @param host the address that it is bound to, as written; empty for all
     * @param target the port in the container, with its protocol, as written
     * @param followed whether the apps' addresses move with it
     */
    public record Port(String name, String host, int inMain, String target, boolean followed) {}

    public String image() {
        return definition.get("image").text();
    }

    public boolean isBuilt() {
        return definition.get("build").exists();
    }

    public List<String> dependencies() {
        return definition.get("depends_on").names();
    }

    /** Whether it is a server of this kind, by its port or its image. A Redis with modules is none. */
    public boolean is(Kind kind) {
        String name = image().replaceFirst(".*/", "").replaceFirst("[:@].*", "");
        return !Words.of(image()).contains("stack")
                && (ports.stream().anyMatch(port -> port.target.matches(kind.usualPort() + "(/tcp)?"))
                        || Kind.named(List.of(name.replace("pgvector", "postgres")))
                                .equals(Optional.of(kind)));
    }

    public List<Port> followedPorts() {
        return ports.stream().filter(Port::followed).toList();
    }

    boolean answers(Connection connection) {
        return connection.address().isLocal()
                ? ports.stream().anyMatch(port -> port.inMain > 0 && port.inMain == connection.port())
                : connection.address().host().equals(name);
    }
}

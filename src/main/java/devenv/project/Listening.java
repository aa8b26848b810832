package devenv.project;

import java.util.List;

/**
 * An app's further ports.
 *
 * @param takesNodeOptions whether {@code NODE_OPTIONS} reaches its processes
 * @param hasPages whether it serves pages that a person would open
 */
public record Listening(List<Listener> listeners, boolean takesNodeOptions, boolean hasPages) {}

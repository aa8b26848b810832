/** Ports that are usable, and that no other worktree of the user has. */
@NullMarked
package devenv.ports;

import org.jspecify.annotations.NullMarked;

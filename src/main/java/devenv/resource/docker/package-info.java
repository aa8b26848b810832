/** A worktree's containers and Compose projects. */
@NullMarked
package devenv.resource.docker;

import org.jspecify.annotations.NullMarked;

/** A worktree's Redis servers. */
@NullMarked
package devenv.resource.redis;

import org.jspecify.annotations.NullMarked;

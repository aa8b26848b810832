/** Repositories, worktrees and history, through the git command. */
@NullMarked
package devenv.git;

import org.jspecify.annotations.NullMarked;

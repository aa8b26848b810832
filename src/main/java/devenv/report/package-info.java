/** Whether a worktree is ready, and what stands in the way. */
@NullMarked
package devenv.report;

import org.jspecify.annotations.NullMarked;

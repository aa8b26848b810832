/** Brings gitignored files from the main checkout into a worktree. */
@NullMarked
package devenv.copy;

import org.jspecify.annotations.NullMarked;

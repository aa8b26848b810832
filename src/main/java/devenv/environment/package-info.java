/** The files that devenv puts in a worktree: env files, rendered files, copies and {@code bin/dev}. */
@NullMarked
package devenv.environment;

import org.jspecify.annotations.NullMarked;

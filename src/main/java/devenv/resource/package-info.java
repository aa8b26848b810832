/** What a worktree owns besides its files. Each kind has the same small life. */
@NullMarked
package devenv.resource;

import org.jspecify.annotations.NullMarked;

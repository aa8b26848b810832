/** A worktree's SQLite files. They are in its directory, and so go to the trash with it. */
@NullMarked
package devenv.resource.sqlite;

import org.jspecify.annotations.NullMarked;

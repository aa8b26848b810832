/** A worktree's databases on a server, and the snapshots of all of its databases. */
@NullMarked
package devenv.resource.database;

import org.jspecify.annotations.NullMarked;

/** The settings by which other tools that make worktrees call devenv. */
@NullMarked
package devenv.agents;

import org.jspecify.annotations.NullMarked;

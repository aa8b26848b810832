/** What only a terminal gets: its width, a line that ticks, and a picker. */
@NullMarked
package devenv.terminal;

import org.jspecify.annotations.NullMarked;

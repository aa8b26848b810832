/** The project's own commands and processes, and the variables that they get. */
@NullMarked
package devenv.app;

import org.jspecify.annotations.NullMarked;

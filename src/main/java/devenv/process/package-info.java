/** Child processes: short commands, and the app's long-running ones. */
@NullMarked
package devenv.process;

import org.jspecify.annotations.NullMarked;

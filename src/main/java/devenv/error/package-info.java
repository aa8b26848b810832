/** Failures that a user can act on. */
@NullMarked
package devenv.error;

import org.jspecify.annotations.NullMarked;

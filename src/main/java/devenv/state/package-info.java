/** What devenv remembers, per repository and per user, and the locks that guard it. */
@NullMarked
package devenv.state;

import org.jspecify.annotations.NullMarked;

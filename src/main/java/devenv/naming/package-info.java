/** The rules that turn what the user typed into ids, branches and database names. */
@NullMarked
package devenv.naming;

import org.jspecify.annotations.NullMarked;

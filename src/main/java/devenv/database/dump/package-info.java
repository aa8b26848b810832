/** Reads files of SQL of any size, a statement at a time. */
@NullMarked
package devenv.database.dump;

import org.jspecify.annotations.NullMarked;

/** A MySQL server's databases, with the renames, labels and templates that it lacks. */
@NullMarked
package devenv.database.mysql;

import org.jspecify.annotations.NullMarked;

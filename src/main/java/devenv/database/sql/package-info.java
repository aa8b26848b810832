@NullMarked
package devenv.database.sql;

import org.jspecify.annotations.NullMarked;

@NullMarked
package devenv.database.migrate;

import org.jspecify.annotations.NullMarked;

@NullMarked
package devenv.database;

import org.jspecify.annotations.NullMarked;

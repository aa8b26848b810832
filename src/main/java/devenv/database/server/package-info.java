@NullMarked
package devenv.database.server;

import org.jspecify.annotations.NullMarked;

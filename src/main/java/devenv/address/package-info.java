/** Every way in which an app names a server or a database file, and how to point it at another. */
@NullMarked
package devenv.address;

import org.jspecify.annotations.NullMarked;

/** Watches what an app's processes really listen on and connect to, and says whose each is. */
@NullMarked
package devenv.watch;

import org.jspecify.annotations.NullMarked;

@NullMarked
package devenv.inspect;

import org.jspecify.annotations.NullMarked;

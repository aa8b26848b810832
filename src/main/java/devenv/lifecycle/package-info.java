@NullMarked
package devenv.lifecycle;

import org.jspecify.annotations.NullMarked;

@NullMarked
package devenv.container;

import org.jspecify.annotations.NullMarked;

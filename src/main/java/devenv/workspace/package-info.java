@NullMarked
package devenv.workspace;

import org.jspecify.annotations.NullMarked;

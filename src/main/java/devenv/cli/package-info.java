@NullMarked
package devenv.cli;

import org.jspecify.annotations.NullMarked;

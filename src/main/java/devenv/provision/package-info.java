@NullMarked
package devenv.provision;

import org.jspecify.annotations.NullMarked;

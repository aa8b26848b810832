/** Reads a repository into a {@link devenv.project.Project}. It changes nothing, and runs none of its code. */
@NullMarked
package devenv.project;

import org.jspecify.annotations.NullMarked;

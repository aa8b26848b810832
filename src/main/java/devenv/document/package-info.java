/** Other tools' manifests and settings, parsed into values that know their file and line. */
@NullMarked
package devenv.document;

import org.jspecify.annotations.NullMarked;

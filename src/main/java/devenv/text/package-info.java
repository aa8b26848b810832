/** Text coming in from people's files, and going out to shells, terminals and JSON. */
@NullMarked
package devenv.text;

import org.jspecify.annotations.NullMarked;

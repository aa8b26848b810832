/** Reading and editing {@code .env} files, as each stack's dotenv library would read them. */
@NullMarked
package devenv.envfile;

import org.jspecify.annotations.NullMarked;

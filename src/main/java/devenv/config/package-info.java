/** Settings, layered from profiles and the project's and user's TOML files. */
@NullMarked
package devenv.config;

import org.jspecify.annotations.NullMarked;

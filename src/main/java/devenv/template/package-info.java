/** Pebble templates, confined so that a branch's template can do nothing but produce text. */
@NullMarked
package devenv.template;

import org.jspecify.annotations.NullMarked;

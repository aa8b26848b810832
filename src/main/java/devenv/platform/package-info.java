/** The machine: its files, threads, and everything that differs between operating systems. */
@NullMarked
package devenv.platform;

import org.jspecify.annotations.NullMarked;

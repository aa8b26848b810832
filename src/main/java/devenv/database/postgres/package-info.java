/** A PostgreSQL server's databases: clones, spares, forks and imports. */
@NullMarked
package devenv.database.postgres;

import org.jspecify.annotations.NullMarked;

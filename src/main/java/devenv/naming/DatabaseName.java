package devenv.naming;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.text.Digest;

/** A name that PostgreSQL will not truncate. {@link #quoted()} is the only way into SQL. */
public record DatabaseName(String value) {
    public static final int MAX_BYTES = 63;

    /** Test runners build on a name, as Django's {@code test_NAME_12} and Laravel's {@code NAME_test_12} do. */
    private static final int MAX_NEW_BYTES = MAX_BYTES - 9;

    public DatabaseName {
        if (value.getBytes(UTF_8).length > MAX_BYTES) {
            throw new IllegalArgumentException("database name is too long: " + value);
        }
    }

    /** {@code neo_development_wt_42-feat}, shortened with a hash where that would not fit. */
    public static DatabaseName of(String project, String purpose, String suffix) {
        // Characters that need escaping in a URL trip up too many database clients.
        String full = (project + "_" + purpose + suffix).replaceAll("[^A-Za-z0-9_.-]", "_");
        String hash = Digest.brief(project, purpose, suffix);
        return full.length() <= MAX_NEW_BYTES ? new DatabaseName(full) : hashed(full, hash);
    }

    /** The name to use when another checkout owns this one. */
    public DatabaseName distinguishedBy(String owner) {
        return hashed(value, Digest.brief(value, owner));
    }

    public String quoted() {
        return '"' + value.replace("\"", "\"\"") + '"';
    }

    private static DatabaseName hashed(String name, String hash) {
        return new DatabaseName(
                name.substring(0, Math.min(name.length(), MAX_NEW_BYTES - hash.length() - 1)) + "_" + hash);
    }
}

package devenv.database.migrate;

import devenv.database.sql.SqlEngine;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@link SqlScreen} of MySQL and SQLite. Where their strings and comments end depends on modes that a script can set, so
 * none is told from code: any word or qualified name that could reach beyond the database counts, wherever it stands.
 */
final class WordScreen {
    private static final Set<String> IN_SQLITE =
            words("attach vacuum load_extension temp_store_directory data_store_directory");
    private static final Set<String> IN_MYSQL =
            words("use database schema grant revoke outfile dumpfile infile load_file install uninstall soname"
                    + " global persist persist_only execute directory federated connect spider server tablespace shutdown restart kill master slave"
                    + " replica replication purge clone flush instance");

    /** These are common names of tables and columns, and about an account only after one of the verbs. */
    private static final Set<String> OF_ACCOUNTS = words("user role password");

    private static final Set<String> VERBS = words("create replace alter drop rename set default");

    /** A number can run straight into a keyword, so digits start no word. The rest are dots, comments and a null. */
    private static final Pattern PIECE = Pattern.compile("[A-Za-z_][\\w$]*+|\\.|/\\*(?:M?!)?|#|--|\\\\N");

    /** With no quote or star in it, such a line cannot end a string or comment that began earlier, so it is never code. */
    private static final Pattern PROSE =
            Pattern.compile("(?m)^[ \\t]*+(?:-- |#)[^'\"`*\\r\\n]*+(?=\\r?\\n|\\z)", Pattern.UNIX_LINES);

    private WordScreen() {}

    static Optional<SqlScreen.Finding> of(String script, SqlEngine engine) {
        boolean mysql = engine == SqlEngine.MYSQL;
        // Flyway splits at a delimiter wherever the script says to, and `#` starts no comment in SQLite.
        String sql = !mysql || script.toLowerCase(Locale.ROOT).contains("delimiter")
                ? script
                : PROSE.matcher(script)
                        .replaceAll(line -> " ".repeat(line.group().length()));
        String before = "";
        for (Matcher found = PIECE.matcher(sql); found.find(); ) {
            String piece = found.group().toLowerCase(Locale.ROOT);
            // In 1e0into, the e belongs to the number.
            String word = piece.startsWith("e") ? piece.replaceFirst("^e\\d++", "") : piece;
            if (mysql && piece.equals(".") && !isHarmlessDot(sql, found.start())) {
                return Optional.of(new SqlScreen.Finding("a qualified name", found.start()));
            }
            boolean hidesTheNextWord =
                    !Character.isLetter(piece.charAt(0)) && piece.charAt(0) != '_' && !piece.equals(".");
            if (mysql
                    ? IN_MYSQL.contains(word)
                            || piece.endsWith("!")
                            || piece.startsWith("\\")
                            || (VERBS.contains(before) && (OF_ACCOUNTS.contains(word) || hidesTheNextWord))
                    : IN_SQLITE.contains(word)) {
                return Optional.of(new SqlScreen.Finding(found.group().toUpperCase(Locale.ROOT), found.start()));
            }
            before = word;
        }
        return Optional.empty();
    }

    /** Any dot may join a database's name to another, but for one in a number, or after a trigger's row. */
    private static boolean isHarmlessDot(String sql, int dot) {
        int start = dot;
        while (start > 0
                && dot - start <= 20
                && (Character.isJavaIdentifierPart(sql.charAt(start - 1)) || sql.charAt(start - 1) > 127)) {
            start--;
        }
        return sql.substring(start, dot).matches("(?i)new|old|\\d{1,20}");
    }

    private static Set<String> words(String list) {
        return Set.of(list.split(" "));
    }
}

package devenv.database.migrate;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts SQL into words, strings and symbols, as PostgreSQL does. Whatever Flyway, the driver and the server might each read
 * differently becomes an {@code UNCLEAR} token, which is the last.
 */
final class SqlTokens {
    enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        /** A dollar-quoted string, which may be the code of a function. */
        BODY,
        SYMBOL,
        UNCLEAR
    }

    /** @param text without its quotes, and in lower case unless it is a body */
    record Token(Kind kind, String text, int offset) {
        boolean is(String wordOrSymbol) {
            return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equals(wordOrSymbol);
        }
    }

    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[A-Za-z_]\\w{0,62}+)?\\$");

    private final String sql;
    private final Matcher dollarQuote;
    private int at;

    SqlTokens(String sql) {
        this.sql = sql;
        this.dollarQuote = DOLLAR_QUOTE.matcher(sql);
    }

    /** The tokens up to the next semicolon; nothing at the end of the text. */
    Optional<List<Token>> nextStatement() {
        List<Token> tokens = new ArrayList<>();
        while (at < sql.length() && sql.charAt(at) != ';') {
            next().ifPresent(tokens::add);
        }
        return at++ >= sql.length() && tokens.isEmpty() ? Optional.empty() : Optional.of(tokens);
    }

    private Optional<Token> next() {
        int start = at;
        char first = sql.charAt(at);
        if (" \t\n\r\f".indexOf(first) >= 0) {
            at++;
            return Optional.empty();
        }
        if (sql.startsWith("--", at)) {
            skipWhile(c -> c != '\n' && c != '\r');
            return Optional.empty();
        }
        if (sql.startsWith("/*", at)) {
            int end = sql.indexOf("*/", at + 2);
            at = end + 2;
            return end < 0 || sql.substring(start + 1, end + 1).contains("/*")
                    ? unclear(start, "a nested or open comment")
                    : Optional.empty();
        }
        if (first == '\'' || first == '"') {
            return quoted(first);
        }
        if (first == '$') {
            return dollar();
        }
        if (isLetter(first)) {
            return word();
        }
        at++;
        boolean gluedToNumber = Character.isDigit(first) && at < sql.length() && isLetter(sql.charAt(at));
        return gluedToNumber || "{}\\`".indexOf(first) >= 0 || Character.isISOControl(first)
                ? unclear(start, "the character `" + sql.charAt(gluedToNumber ? at : start) + "` in that place")
                : Optional.of(new Token(Kind.SYMBOL, String.valueOf(first), start));
    }

    private Optional<Token> word() {
        int start = at;
        skipWhile(c -> isLetter(c) || Character.isDigit(c));
        String word = sql.substring(start, at).toLowerCase(Locale.ROOT);
        if (sql.startsWith("$", at) || (word.equals("u") && sql.startsWith("&", at))) {
            return unclear(start, "a name with `$` or `U&`");
        }
        return word.equals("e") && sql.startsWith("'", at)
                ? quoted('\'')
                : Optional.of(new Token(Kind.WORD, word, start));
    }

    /** Whether a backslash escapes the quote after it depends on a prefix and a setting. */
    private Optional<Token> quoted(char quote) {
        int start = at;
        int end;
        do {
            end = sql.indexOf(quote, at + 1);
            if (end < 0 || sql.charAt(end - 1) == '\\') {
                return unclear(start, "an open quote, or one after a backslash");
            }
            at = end + 1;
        } while (at < sql.length() && sql.charAt(at) == quote);
        return Optional.of(new Token(
                quote == '"' ? Kind.QUOTED_NAME : Kind.STRING,
                sql.substring(start + 1, end).toLowerCase(Locale.ROOT),
                start));
    }

    private Optional<Token> dollar() {
        int start = at++;
        if (!dollarQuote.region(start, sql.length()).lookingAt()) {
            boolean parameter = at < sql.length() && sql.charAt(at) >= '0' && sql.charAt(at) <= '9';
            skipWhile(c -> c >= '0' && c <= '9');
            return parameter && !sql.startsWith("$", at) && (at == sql.length() || !isLetter(sql.charAt(at)))
                    ? Optional.of(new Token(Kind.SYMBOL, "$", start))
                    : unclear(start, "a stray `$`");
        }
        int end = sql.indexOf(dollarQuote.group(), dollarQuote.end());
        if (end < 0) {
            return unclear(start, "an open quote");
        }
        at = end + dollarQuote.group().length();
        return Optional.of(new Token(Kind.BODY, sql.substring(dollarQuote.end(), end), dollarQuote.end()));
    }

    private Optional<Token> unclear(int start, String what) {
        at = sql.length();
        return Optional.of(new Token(Kind.UNCLEAR, what, start));
    }

    private void skipWhile(IntPredicate test) {
        while (at < sql.length() && test.test(sql.charAt(at))) {
            at++;
        }
    }

    /** To PostgreSQL, all that is not ASCII is a letter. */
    private static boolean isLetter(int c) {
        return c > 127 || c == '_' || Character.isLetter(c);
    }
}

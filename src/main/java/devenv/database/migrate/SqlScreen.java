package devenv.database.migrate;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the first thing in a script that could reach beyond its own database: a program, a file, a role or another database.
 * SQL can do that only by a few commands, by naming one of the server's own functions or catalogues, or by running text that
 * it builds. All of those are refused, in function bodies too, and so is whatever cannot be read for certain.
 */
final class SqlScreen {
    /** What was found, and where in the text. */
    record Finding(String what, int offset) {}

    private static final int MAX_DEPTH = 3;
    private static final Set<String> COMMANDS = words("copy load reassign import");
    private static final Set<String> MODIFIERS =
            words("or replace unique temp temporary unlogged materialized recursive constraint global local");
    private static final Set<String> OWN_OBJECTS = words(
            "table index view sequence type domain schema trigger function procedure policy statistics collation extension");
    private static final Set<String> SHARED_OBJECTS =
            words("database system role user group tablespace parameter subscription"
                    + " publication server foreign language owned operator aggregate event text conversion");
    private static final Set<String> EXTENSIONS =
            words("pgcrypto uuid-ossp citext hstore pg_trgm btree_gin btree_gist ltree"
                    + " unaccent fuzzystrmatch intarray cube vector plpgsql");
    private static final Set<String> LANGUAGES = words("sql plpgsql");

    /** The server's own functions and catalogues, functions that run a query given as text, and settings that load code. */
    private static final List<String> SERVER_NAMES = List.of(
            "pg_",
            "lo_",
            "binary_upgrade",
            "query_to_xml",
            "cursor_to_xml",
            "ts_stat",
            "ts_rewrite",
            "dblink",
            "postgres_fdw",
            "crosstab",
            "connectby",
            "xpath_table",
            "set_config",
            "dynamic_library_path",
            "extension_control_path");

    private static final Set<String> HARMLESS_NAMES =
            words("pg_catalog pg_trgm pg_indexes pg_tables pg_get_serial_sequence pg_notify pg_sleep");

    private final List<SqlTokens.Token> tokens;
    private final int depth;
    private final Set<String> words;

    private SqlScreen(List<SqlTokens.Token> statement, int depth) {
        this.tokens = statement;
        this.depth = depth;
        this.words = statement.stream()
                .filter(token -> token.is(token.text()))
                .map(SqlTokens.Token::text)
                .collect(Collectors.toSet());
    }

    static Optional<Finding> of(String sql) {
        return of(sql, 0);
    }

    private static Optional<Finding> of(String sql, int depth) {
        SqlTokens reader = new SqlTokens(sql);
        for (var statement = reader.nextStatement(); statement.isPresent(); statement = reader.nextStatement()) {
            SqlScreen screen = new SqlScreen(statement.get(), depth);
            for (int i = 0; i < statement.get().size(); i++) {
                Optional<Finding> finding = screen.at(i);
                if (finding.isPresent()) {
                    return finding;
                }
            }
        }
        return Optional.empty();
    }

    private Optional<Finding> at(int i) {
        SqlTokens.Token token = tokens.get(i);
        if (token.kind() == SqlTokens.Kind.BODY && depth < MAX_DEPTH) {
            return of(token.text(), depth + 1).map(inner -> new Finding(inner.what(), token.offset() + inner.offset()));
        }
        String what = switch (token.kind()) {
            case UNCLEAR -> token.text();
            case BODY -> "deeply nested quotes";
            case STRING -> isCode(i) ? "code in a plain string" : "";
            case QUOTED_NAME -> isTheServers(token.text()) ? token.text() : "";
            case WORD -> isTheServers(token.text()) ? token.text() : command(i).toUpperCase(Locale.ROOT);
            case SYMBOL -> "";
        };
        return what.isEmpty() ? Optional.empty() : Optional.of(new Finding(what, token.offset()));
    }

    /** The words that make the command at this token unsafe, or the empty text. */
    private String command(int i) {
        String word = tokens.get(i).text();
        SqlTokens.Token next = token(i + 1);
        boolean shared = next.kind() == SqlTokens.Kind.WORD && SHARED_OBJECTS.contains(next.text());
        boolean unsafe = switch (word) {
            case "create" -> !createsItsOwn(i + 1);
            case "alter", "drop" -> shared || namesFunctionsByText(next);
            case "on" ->
                shared
                        && (words.contains("grant")
                                || words.contains("revoke")
                                || words.contains("comment")
                                || words.contains("label"));
            // With no object, it is membership of a role that is given or taken.
            case "grant", "revoke" -> !(token(i - 1).is("with") && next.is("option")) && !namesAnObject(i + 1);
            // Outside a body it can only run a trigger's function, or a statement that was prepared in plain sight.
            case "execute" -> depth > 0;
            case "language" ->
                definesCode() && next.kind() != SqlTokens.Kind.SYMBOL && !LANGUAGES.contains(next.text());
            default -> COMMANDS.contains(word);
        };
        boolean twoWords = next.kind() == SqlTokens.Kind.WORD
                && List.of("create", "alter", "drop", "on", "language").contains(word);
        return !unsafe ? "" : twoWords ? word + " " + next.text() : word;
    }

    private boolean namesAnObject(int from) {
        return tokens.subList(from, tokens.size()).stream()
                .filter(token ->
                        token.is("on") || token.is("to") || token.is("from") || token.is("grant") || token.is("revoke"))
                .findFirst()
                .filter(token -> token.is("on"))
                .isPresent();
    }

    private boolean createsItsOwn(int from) {
        int i = from;
        while (i < from + 4 && MODIFIERS.contains(token(i).text())) {
            i++;
        }
        SqlTokens.Token kind = token(i);
        if (kind.is("extension")) {
            return EXTENSIONS.contains(
                    token(token(i + 1).is("if") ? i + 4 : i + 1).text());
        }
        return kind.is(kind.text()) && OWN_OBJECTS.contains(kind.text()) && !namesFunctionsByText(kind);
    }

    /** The options of a base or range type may give a function's name as a string. */
    private boolean namesFunctionsByText(SqlTokens.Token kind) {
        return kind.is("type") && words.contains("=");
    }

    /** Escapes and joined pieces could hide anything in it. */
    private boolean isCode(int i) {
        return token(i - 1).is("as")
                || token(i - 1).is("do")
                || (definesCode() && token(i - 2).is("language") && token(i - 1).kind() != SqlTokens.Kind.SYMBOL);
    }

    private boolean definesCode() {
        return words.contains("function") || words.contains("procedure") || words.contains("do");
    }

    private SqlTokens.Token token(int i) {
        return i >= 0 && i < tokens.size() ? tokens.get(i) : new SqlTokens.Token(SqlTokens.Kind.SYMBOL, ";", 0);
    }

    private static boolean isTheServers(String name) {
        return SERVER_NAMES.stream().anyMatch(name::startsWith) && !HARMLESS_NAMES.contains(name);
    }

    private static Set<String> words(String list) {
        return Set.of(list.split(" "));
    }
}

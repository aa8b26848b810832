package devenv.database.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.database.sql.Session;
import devenv.database.sql.SqlEngine;
import devenv.error.ErrorCode;
import devenv.error.Failure;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts SQL into statements as the engine's own client does. It holds one statement at a time, and none of a COPY's rows. */
public final class SqlReader {
    private static final int MAX_WORDS = 32;
    private static final int MAX_TAG = 65;
    private static final int ROWS_AT_ONCE = 1 << 16;

    /** The comments with which pg_dump and mysqldump begin and, in the group, end. */
    private static final Pattern DUMP_MARK = Pattern.compile(
            "-- (?:(PostgreSQL database dump complete|Dump completed)|PostgreSQL database dump\\s|(?:MySQL|MariaDB) dump \\d)");

    private final ByteSource in;
    private final SqlEngine engine;
    private final boolean mysql;
    private final Encoding encoding = new Encoding();
    private final ByteArrayOutputStream text = new ByteArrayOutputStream();
    private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
    private final List<String> words = new ArrayList<>();
    private String delimiter = ";";
    private String lastWord = "";
    private int parentheses;
    private int blocks;
    private int line;
    private boolean inRows;
    private boolean awaitsLastLine;

    public SqlReader(InputStream stream, SqlEngine engine) {
        this.in = new ByteSource(stream);
        this.engine = engine;
        this.mysql = engine == SqlEngine.MYSQL;
    }

    public static SqlReader of(String sql, SqlEngine engine) {
        return new SqlReader(new ByteArrayInputStream(sql.getBytes(UTF_8)), engine);
    }

    /** Where the latest statement starts. */
    public int line() {
        return line;
    }

    /** Whether what has been read began as a dump, and lacks the comment with which its program ends one. */
    boolean awaitsLastLine() {
        return awaitsLastLine;
    }

    /** For the rest of the file, by the engine's own name for it. */
    public void declareEncoding(String name) {
        encoding.declare(name);
    }

    public Optional<SqlStatement> next() {
        text.reset();
        words.clear();
        parentheses = 0;
        blocks = 0;
        while (in.peek(0) != ByteSource.END) {
            if (text.size() == 0) {
                line = in.line();
                if (in.peek(0) == (engine == SqlEngine.SQLITE ? '.' : '\\')) {
                    String command = restOfLine();
                    return Optional.of(new SqlStatement(command, line, List.of(command.split("\\s", 2)[0])));
                }
            }
            if (in.isAt(delimiter) && (mysql || (parentheses <= 0 && blocks <= 0))) {
                in.take(delimiter.length(), piece);
                if (text.size() > 0) {
                    break;
                }
            } else {
                takeToken();
            }
        }
        if (text.size() == 0) {
            return Optional.empty();
        }
        SqlStatement statement = new SqlStatement(encoding.decode(text.toByteArray()), line, List.copyOf(words));
        inRows = engine == SqlEngine.POSTGRESQL && statement.takesRows();
        if (inRows) {
            restOfLine();
        }
        return Optional.of(statement);
    }

    /** Runs the statement that was just read, with its rows if it has any. */
    public void run(SqlStatement statement, Session session) {
        if (inRows) {
            session.copyIn(statement.text(), this::someRows);
        } else if (!statement.isForTheClient()) {
            session.execute(statement.text());
        } else if (!statement.is("\\restrict", "\\unrestrict")) {
            throw new Failure(
                    ErrorCode.BAD_FILE,
                    "`" + statement.words().get(0) + "` is a command of " + engine.title()
                            + "'s own client, and not SQL",
                    "take that line out");
        }
    }

    /** The next rows of a COPY, in UTF-8; none after its last. */
    byte[] someRows() {
        ByteArrayOutputStream rows = new ByteArrayOutputStream();
        while (inRows && rows.size() < ROWS_AT_ONCE) {
            if (in.peek(0) == ByteSource.END) {
                throw cutShort("the rows of a COPY");
            }
            piece.reset();
            in.takeLine(piece);
            byte[] row = piece.toByteArray();
            inRows = row[0] != '\\' || !new String(row, ISO_8859_1).strip().equals("\\.");
            if (inRows) {
                rows.writeBytes(
                        encoding.isUtf8(row) ? row : encoding.decode(row).getBytes(UTF_8));
            }
        }
        return rows.toByteArray();
    }

    private void takeToken() {
        int first = in.peek(0);
        piece.reset();
        if (first <= ' ' || takeComment(first)) {
            if (first <= ' ') {
                in.take(1, piece);
            }
            // What stands before a statement is no part of it.
            if (text.size() > 0) {
                text.writeBytes(piece.toByteArray());
            }
            return;
        }
        if (isLetter(first)) {
            takeWord();
            return;
        }
        if (first == '\'' || first == '"' || (first == '`' && engine != SqlEngine.POSTGRESQL)) {
            takeQuoted(
                    first,
                    mysql ? first != '`' : first == '\'' && lastWord.equals("E") && engine == SqlEngine.POSTGRESQL);
        } else if (first == '[' && engine == SqlEngine.SQLITE) {
            takeQuoted(']', false);
        } else if (first == '$'
                && engine == SqlEngine.POSTGRESQL
                && !dollarQuote().isEmpty()) {
            String quote = dollarQuote();
            in.take(quote.length(), text);
            takeThrough(quote, text);
        } else if (mysql && (in.isAt("/*!") || in.isAt("/*M!"))) {
            // What such a comment holds is SQL.
            in.take(in.isAt("/*!") ? 3 : 4, text);
        } else {
            parentheses += first == '(' ? 1 : first == ')' ? -1 : 0;
            in.take(1, text);
        }
        lastWord = "";
    }

    private boolean takeComment(int first) {
        if ((first == '-' && in.peek(1) == '-' && (!mysql || in.peek(2) <= ' ')) || (mysql && first == '#')) {
            in.takeLine(piece);
            Matcher mark = DUMP_MARK.matcher(piece.toString(ISO_8859_1));
            if (mark.lookingAt()) {
                awaitsLastLine = mark.group(1) == null;
            }
            return true;
        }
        boolean runs = mysql
                && first == '/'
                && (in.isAt("/*!") || in.isAt("/*M!"))
                && !in.isAt("/*!999999")
                && !in.isAt("/*M!999999");
        if (first != '/' || in.peek(1) != '*' || runs) {
            return false;
        }
        in.take(2, piece);
        for (int depth = 1; depth > 0; ) {
            boolean opens = engine == SqlEngine.POSTGRESQL && in.isAt("/*");
            boolean closes = in.isAt("*/");
            if (in.peek(0) == ByteSource.END) {
                throw cutShort("a comment");
            }
            depth += opens ? 1 : closes ? -1 : 0;
            in.take(opens || closes ? 2 : 1, piece);
        }
        return true;
    }

    private void takeWord() {
        do {
            in.take(1, piece);
        } while ((isLetter(in.peek(0)) || isDigit(in.peek(0)) || in.peek(0) == '$') && !in.isAt(delimiter));
        lastWord = piece.toString(ISO_8859_1).toUpperCase(Locale.ROOT);
        if (mysql && text.size() == 0 && lastWord.equals("DELIMITER")) {
            delimiter = restOfLine().split("\\s")[0];
            if (!delimiter.matches("[!-~]{1,16}")) {
                throw new Failure(ErrorCode.BAD_FILE, "DELIMITER needs a short mark after it", "correct that line");
            }
            return;
        }
        text.writeBytes(piece.toByteArray());
        if (parentheses == 0 && words.size() < MAX_WORDS) {
            words.add(lastWord);
        }
        // A semicolon inside the body of a trigger or function ends nothing.
        if (parentheses == 0 && lastWord.equals("BEGIN") && definesCode()) {
            blocks = Math.max(blocks, 1);
        } else if (parentheses == 0 && blocks > 0) {
            blocks += lastWord.equals("CASE") ? 1 : lastWord.equals("END") ? -1 : 0;
        }
    }

    private boolean definesCode() {
        List<String> head = words.subList(0, Math.min(4, words.size()));
        return head.get(0).equals("CREATE")
                && (engine == SqlEngine.SQLITE
                        ? head.contains("TRIGGER")
                        : head.contains("FUNCTION") || head.contains("PROCEDURE"));
    }

    private void takeQuoted(int closing, boolean escapes) {
        in.take(1, piece);
        for (boolean open = true; open; ) {
            int next = in.peek(0);
            if (next == ByteSource.END) {
                throw cutShort("a string");
            }
            boolean pair = (escapes && next == '\\') || (next == closing && closing != ']' && in.peek(1) == closing);
            in.take(pair ? 2 : 1, piece);
            open = pair || next != closing;
        }
        byte[] quoted = piece.toByteArray();
        boolean value = mysql && closing == '\'' && (words.contains("INSERT") || words.contains("REPLACE"));
        if (value && !encoding.isUtf8(quoted)) {
            // mysqldump writes a blob's bytes as they are, and the driver sends only text.
            String hex = "X'" + HexFormat.of().formatHex(unescaped(quoted)) + "'";
            quoted = (" " + (lastWord.startsWith("_") ? "" : encoding.introducer() + " ") + hex).getBytes(UTF_8);
        }
        text.writeBytes(quoted);
    }

    private static byte[] unescaped(byte[] quoted) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(quoted.length);
        for (int i = 1; i < quoted.length - 1; i++) {
            boolean escaped = quoted[i] == '\\';
            i += escaped || quoted[i] == '\'' ? 1 : 0;
            int known = escaped ? "0bnrtZ".indexOf(quoted[i]) : -1;
            if (escaped && (quoted[i] == '%' || quoted[i] == '_')) {
                bytes.write('\\');
            }
            bytes.write(known < 0 ? quoted[i] : "\0\b\n\r\t\032".charAt(known));
        }
        return bytes.toByteArray();
    }

    private String dollarQuote() {
        StringBuilder quote = new StringBuilder("$");
        for (int i = 1; i < MAX_TAG && (isLetter(in.peek(i)) || (i > 1 && isDigit(in.peek(i)))); i++) {
            quote.append((char) in.peek(i));
        }
        return in.peek(quote.length()) == '$' ? quote + "$" : "";
    }

    private void takeThrough(String end, ByteArrayOutputStream into) {
        while (!in.isAt(end)) {
            if (in.peek(0) == ByteSource.END) {
                throw cutShort("a string");
            }
            in.take(1, into);
        }
        in.take(end.length(), into);
    }

    private String restOfLine() {
        piece.reset();
        in.takeLine(piece);
        return piece.toString(UTF_8).strip();
    }

    private static Failure cutShort(String what) {
        return new Failure(
                ErrorCode.BAD_FILE,
                "the file ends in the middle of " + what,
                "it may be cut short; make or fetch it again");
    }

    private static boolean isLetter(int c) {
        return c > 127 || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }
}

package devenv.document;

import devenv.address.Setting;
import devenv.text.Leaves;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * Reads settings that are written as code (JavaScript, Python, PHP, Elixir and the like) without running them: the
 * assignments and tables, the variables that they read, and the branches that development would take.
 */
public final class Code {
    private static final int MAX_DEPTH = 24;

    /** A condition or a type annotation is no longer than this, which keeps the reading linear. */
    private static final int LOOKAHEAD = 60;

    private static final Set<String> DECLARING = Set.of("const", "let", "var", "final", "export", "static", "val");
    private static final Set<String> JOINING = Set.of("||", "&&", "??", "?", ":", "+", "=", "=>", ".", "\\");

    private final Map<String, String> environment;
    private final Map<String, String> calls;
    private final Map<String, Expression> constants = new HashMap<>();
    private final Assignments assignments = new Assignments();
    private final BranchConditions conditions;
    private final BiFunction<String, String, Optional<Map.Entry<String, String>>> imports;

    /**
     * @param calls the variable that each of a library's functions reads
     * @param imports the name and text of the file that a module's name means in another file, if it should be read now
     */
    public Code(
            Map<String, String> environment,
            Map<String, String> calls,
            BiFunction<String, String, Optional<Map.Entry<String, String>>> imports) {
        this.environment = environment;
        this.calls = calls;
        this.imports = imports;
        this.conditions = new BranchConditions(environment, tokens -> Expression.of(tokens, constants, calls));
    }

    /** What a file sets replaces what earlier ones did. */
    public Code read(String text, String file) {
        new Pass(text, file).block("", "", 0);
        return this;
    }

    public List<Setting> settings() {
        return assignments.settings();
    }

    private final class Pass {
        private final List<Tokens.Token> tokens;
        private final String file;

        /** Pydantic fills each field from the variable of its name. */
        private final boolean fieldsAreVariables;

        /** For each indentation, whether a branch of the {@code if} there is known to be taken. */
        private final Map<Integer, Boolean> taken = new HashMap<>();

        private int at;

        Pass(String text, String file) {
            this.tokens = Tokens.of(text, file);
            this.file = file;
            this.fieldsAreVariables = text.contains("BaseSettings");
        }

        void block(String path, String closer, int depth) {
            while (token(at).sort() != Tokens.Sort.END) {
                Tokens.Token token = token(at);
                if (skipsBranch() || assigns(path, !closer.isEmpty(), depth)) {
                    continue;
                }
                notice(at++);
                if (token.is(closer)) {
                    return;
                } else if (opensTable(at - 1) && depth < MAX_DEPTH) {
                    // A Prisma block is named by the first of two words.
                    boolean named = file.endsWith(".prisma") && at > 2;
                    block(named ? token(at - 3).text() : path, token.is("{") ? "}" : "]", depth + 1);
                }
            }
        }

        /** Reads {@code name = value} in any of its spellings, if one starts here. */
        private boolean assigns(String path, boolean inTable, int depth) {
            Tokens.Token first = token(at);
            boolean declared = at > 0 && DECLARING.contains(token(at - 1).text());
            if (first.sort() == Tokens.Sort.SIGN
                    || !(first.startsLine() || declared || token(at - 1).isAny("{[(,;"))) {
                return false;
            }
            StringBuilder name = new StringBuilder(inTable ? entryName(first) : first.text());
            int sign = at + 1;
            while (token(sign).is("[")
                    && token(sign + 1).sort() == Tokens.Sort.TEXT
                    && token(sign + 2).is("]")) {
                name.append('.').append(token(sign + 1).text());
                sign += 3;
            }
            boolean updates = token(sign).is(".") && token(sign + 1).is("update");
            if (token(sign).is(":") && (declared || (!inTable && first.startsLine() && file.endsWith(".py")))) {
                sign = afterType(sign);
            }
            boolean field = fieldsAreVariables && token(sign).is(":") && first.startsLine() && !inTable;
            if (!updates
                    && (!Stream.of(":", "=", "=>", ":=").anyMatch(token(sign)::is)
                            || (List.of("else", "try", "finally", "default").contains(first.text())
                                    && first.sort() == Tokens.Sort.WORD
                                    && !inTable))) {
                return false;
            }
            String key = Leaves.below(declared ? "" : path, name.toString());
            at = sign + (updates ? 2 : 1);
            List<Tokens.Token> written = valueAt(key, updates, depth);
            if (written.size() == 1
                    && written.get(0).sort() == Tokens.Sort.WORD
                    && assignments.copyTable(written.get(0).text(), key)) {
                return true;
            }
            Expression value = Expression.of(written, constants, calls);
            if (declared || path.isEmpty()) {
                conditions.assigned(
                        name.toString(),
                        written.size() > LOOKAHEAD ? List.of() : written,
                        declared || first.indent() == 0);
                constants.put(name.toString(), value);
            }
            Setting setting = value.asSetting(key, file, first.line(), environment);
            if (fieldsAreVariables
                    && setting.variable().isEmpty()
                    && !inTable
                    && (field || token(sign).is("="))) {
                setting = setting.withValue(setting.computed() ? "" : setting.value())
                        .readFrom(key.toUpperCase(Locale.ROOT))
                        .under(environment);
            }
            assignments.add(setting);
            return true;
        }

        /** Python takes a bare word before a colon for a constant, which is then a label and no setting. */
        private String entryName(Tokens.Token written) {
            Expression constant = constants.get(written.text());
            if (constant == null
                    || !file.endsWith(".py")
                    || written.sort() != Tokens.Sort.WORD
                    || !token(at + 1).is(":")
                    || !constant.variables().isEmpty()
                    || constant.values(environment).isEmpty()) {
                return written.text();
            }
            assignments.clear(written.text());
            return constant.values(environment).get(0);
        }

        /** The tokens of a value. Tables inside it are read as its entries. */
        private List<Tokens.Token> valueAt(String key, boolean updates, int depth) {
            List<Tokens.Token> value = new ArrayList<>();
            boolean replaces = !updates && !refersToItself(key);
            int open = 0;
            for (int start = at; token(at).sort() != Tokens.Sort.END; ) {
                Tokens.Token token = token(at);
                boolean continues = at == start || joins(token(at - 1)) || joins(token);
                if (open == 0 && (token.isAny(",;)]}") || (token.startsLine() && !continues))) {
                    break;
                }
                notice(at++);
                if (opensTable(at - 1) && depth < MAX_DEPTH) {
                    if (replaces) {
                        assignments.clear(key);
                    }
                    replaces = false;
                    block(key, token.is("{") ? "}" : "]", depth + 1);
                } else {
                    open += token.isAny("([{") ? 1 : token.isAny(")]}") ? -1 : 0;
                    value.add(token);
                }
            }
            return value;
        }

        /** As in {@code X = getattr(local, "X", {})}, which keeps what an imported file has set. */
        private boolean refersToItself(String key) {
            int end = at;
            while (end < at + LOOKAHEAD
                    && !token(end).isAny("{[")
                    && (end == at || !token(end).startsLine())) {
                if (token(end++).text().equals(key)) {
                    return true;
                }
            }
            return false;
        }

        /** Passes over the lines of a branch that development does not take. Indentation shows where it ends. */
        private boolean skipsBranch() {
            int word = token(at).is("}") && !token(at + 1).startsLine() ? at + 1 : at;
            boolean otherwise = token(word).is("else")
                    || token(word).is("elif")
                    || token(word).is("elsif");
            int indent = token(at).indent();
            if (indent < 0 || !(otherwise || (word == at && token(at).is("if")))) {
                return false;
            }
            int end = word + 1;
            for (int open = 0;
                    end < word + LOOKAHEAD && (open > 0 || !token(end).startsLine());
                    end++) {
                open += token(end).is("(") ? 1 : token(end).is(")") ? -1 : 0;
            }
            end = Math.min(end, tokens.size() - 1);
            boolean settled = otherwise && taken.getOrDefault(indent, false);
            Optional<Boolean> holds = settled ? Optional.of(false) : conditions.ofBranch(tokens.subList(word + 1, end));
            taken.put(indent, settled || holds.orElse(false));
            if (holds.orElse(true)) {
                return false;
            }
            // The braces of the lines that are passed over must still pair up.
            boolean closesEarlier = word > at;
            at = end;
            while (token(at).sort() != Tokens.Sort.END
                    && (!token(at).startsLine() || token(at).indent() > indent)) {
                at++;
            }
            if (!closesEarlier
                    && token(at).is("}")
                    && token(end - 1).is("{")
                    && !token(at + 1).is("else")) {
                at++;
            }
            return true;
        }

        /** Follows an import, and notes a variable that is read outside any assignment or inside a text. */
        private void notice(int index) {
            Tokens.Token token = token(index);
            boolean text = token.sort() == Tokens.Sort.TEXT;
            boolean imported = index > 0
                    && (token(index - 1).is("from")
                            || (text && token(index - 1).is("import"))
                            || (text && index > 1 && token(index - 2).is("require"))
                            || (text && index > 1 && token(index - 1).is(",") && namesModule(token(index - 2))));
            if (imported) {
                StringBuilder module = new StringBuilder(token.text());
                for (int next = index + 1;
                        token(next - 1).is(".") && !token(next).is("import") && next < index + 4;
                        next++) {
                    module.append(token(next).text());
                }
                imports.apply(module.toString(), file).ifPresent(found -> read(found.getValue(), found.getKey()));
            }
            List<String> read = !text
                    ? List.of(Expression.variableIn(token.text()))
                    : Expression.namesVariable(tokens, index)
                            ? List.of(token.text())
                            : token.text().contains("env.")
                                    ? Tokens.of(token.text().replace("//", "").replaceAll("['\"]", " "), file).stream()
                                            .map(inner -> Expression.variableIn(inner.text()))
                                            .toList()
                                    : List.of();
            read.stream()
                    .filter(name -> !name.isEmpty())
                    .forEach(name -> assignments.mention(
                            Setting.ofVariable(name, environment.getOrDefault(name, ""), file, token.line())));
        }

        /** As {@code DJANGO_SETTINGS_MODULE} does, whose default is the module to load. */
        private boolean namesModule(Tokens.Token variable) {
            return variable.sort() == Tokens.Sort.TEXT && variable.text().matches("[A-Z_]*(SETTINGS|CONFIG)[A-Z_]*");
        }

        private boolean opensTable(int index) {
            return token(index).is("{")
                    || (token(index).is("[")
                            && (file.endsWith(".php") || file.endsWith(".exs"))
                            && (index == 0
                                    || token(index - 1).sort() == Tokens.Sort.SIGN
                                    || token(index - 1).is("return")));
        }

        private int afterType(int colon) {
            int end = colon + 1;
            while (end < colon + LOOKAHEAD
                    && !token(end).startsLine()
                    && !token(end).is("=")) {
                end++;
            }
            return token(end).is("=") ? end : colon;
        }

        private boolean joins(Tokens.Token token) {
            return token.sort() == Tokens.Sort.SIGN && JOINING.contains(token.text());
        }

        private Tokens.Token token(int index) {
            return tokens.get(Math.min(index, tokens.size() - 1));
        }
    }
}

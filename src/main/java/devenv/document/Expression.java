package devenv.document;

import devenv.address.Setting;
import devenv.address.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What can be told of an expression without running it.
 *
 * @param variables the environment variables that it reads, in order
 * @param borrowed those of them that it reads only through another name's value
 * @param literals its texts and numbers, of which the last is taken for the default
 * @param opaque whether it also uses something that only running it would show
 * @param spliced whether it builds a text from pieces
 */
record Expression(
        List<String> variables, Set<String> borrowed, List<String> literals, boolean opaque, boolean spliced) {
    private static final Pattern VARIABLE = Pattern.compile("[A-Z][A-Z0-9_]*");
    private static final Pattern READS_VARIABLES = Pattern.compile("(?i)env|config|viper");
    private static final Pattern INTERPOLATION = Pattern.compile("\\{[\\w$. ]|%[sdv]\\b");
    private static final int MAX_PARTS = 12;

    /** They adjust a value that is there already, so their arguments are no default for it. */
    private static final Set<String> ADJUSTING = Set.of(
            "removesuffix removeprefix strip rstrip lstrip chomp delete_suffix trim replace replaceAll split lower toLowerCase"
                    .split(" "));

    private static final Set<String> VALUE_KEYWORDS = Set.of("default", "fallback", "url", "uri", "dsn", "conninfo");

    /** They convert or choose a value, and add nothing to it. */
    private static final Set<String> TRANSPARENT = Set.of(
            "int",
            "str",
            "Number",
            "String",
            "string",
            "parseInt",
            "as",
            "or",
            "if",
            "else",
            "default",
            "None",
            "null",
            "nil",
            "undefined",
            "const",
            "satisfies",
            "String.to_integer");

    /**
     * @param constants what earlier assignments gave each name
     * @param calls the variable that each of a library's functions reads
     */
    static Expression of(List<Tokens.Token> tokens, Map<String, Expression> constants, Map<String, String> calls) {
        Set<String> variables = new LinkedHashSet<>();
        Set<String> borrowed = new HashSet<>();
        List<String> literals = new ArrayList<>();
        boolean opaque = false;
        boolean spliced = false;
        for (int i = 0; i < tokens.size(); i++) {
            Tokens.Token token = tokens.get(i);
            if (isOption(tokens, i)) {
                i = endOfArgument(tokens, i);
                continue;
            }
            if (token.sort() == Tokens.Sort.WORD
                    && ADJUSTING.contains(token.member())
                    && i + 1 < tokens.size()
                    && tokens.get(i + 1).is("(")) {
                i = Tokens.closerOf(tokens, i + 1);
                token = token.receiver().orElse(tokens.get(i));
            }
            String text = token.text();
            Expression constant = constants.get(text);
            if (token.sort() == Tokens.Sort.TEXT && namesVariable(tokens, i)) {
                variables.add(text);
            } else if (token.sort() == Tokens.Sort.TEXT
                    || (token.sort() == Tokens.Sort.WORD && Character.isDigit(text.charAt(0)))) {
                literals.add(text);
                spliced |= INTERPOLATION.matcher(text).find();
            } else if (token.sort() != Tokens.Sort.WORD
                    || (i + 1 < tokens.size() && tokens.get(i + 1).is("="))) {
                spliced |= token.is("+");
            } else if (!variableIn(text).isEmpty()) {
                variables.add(variableIn(text));
            } else if (calls.containsKey(text) && !(i + 2 < tokens.size() && namesVariable(tokens, i + 2))) {
                variables.add(calls.get(text));
            } else if (constant != null) {
                constant.variables.stream().filter(variables::add).forEach(borrowed::add);
                literals.addAll(constant.literals);
                opaque |= constant.opaque;
                spliced |= constant.spliced;
            } else {
                opaque |= !TRANSPARENT.contains(text);
            }
        }
        return new Expression(
                variables.stream().limit(MAX_PARTS).toList(),
                borrowed,
                List.copyOf(literals.subList(Math.max(0, literals.size() - MAX_PARTS), literals.size())),
                opaque,
                spliced);
    }

    /** Whether a keyword argument starts here that tunes a call, as {@code conn_max_age=600} does, and is not its value. */
    private static boolean isOption(List<Tokens.Token> tokens, int at) {
        return at > 0
                && at + 1 < tokens.size()
                && tokens.get(at - 1).isAny("(,")
                && tokens.get(at + 1).is("=")
                && !VALUE_KEYWORDS.contains(tokens.get(at).text());
    }

    private static int endOfArgument(List<Tokens.Token> tokens, int start) {
        int at = start;
        while (at < tokens.size() - 1 && !tokens.get(at).isAny(",)")) {
            at = Math.min(tokens.size() - 1, (tokens.get(at).is("(") ? Tokens.closerOf(tokens, at) : at) + 1);
        }
        return at;
    }

    /** The name in {@code process.env.NAME} and its kin, or the empty text. */
    static String variableIn(String word) {
        int dot = word.lastIndexOf('.');
        return dot >= 3
                        && word.startsWith("env", dot - 3)
                        && VARIABLE.matcher(word.substring(dot + 1)).matches()
                ? word.substring(dot + 1)
                : "";
    }

    /** Whether a text is the name in {@code getenv("NAME")}, {@code ENV["NAME"]} or {@code "NAME" in os.environ}. */
    static boolean namesVariable(List<Tokens.Token> tokens, int at) {
        boolean argument = at >= 2
                && tokens.get(at - 1).isAny("([")
                && READS_VARIABLES.matcher(tokens.get(at - 2).text()).find();
        boolean member = tokens.subList(at + 1, Math.min(tokens.size(), at + 4)).stream()
                        .anyMatch(token -> token.is("os.environ"))
                && (tokens.get(at + 1).is("in") || tokens.get(at + 1).is("not"));
        return (argument || member) && VARIABLE.matcher(tokens.get(at).text()).matches();
    }

    /** The variable that decides its value: the first that is set, else the first that is not for another environment. */
    String variable(Map<String, String> environment) {
        List<String> candidates =
                variables.stream().filter(name -> !isMode(name)).toList();
        List<String> ordinary =
                candidates.stream().filter(Expression::isForDevelopment).toList();
        return Stream.of(
                        ordinary.stream()
                                .filter(name ->
                                        !environment.getOrDefault(name, "").isEmpty()),
                        ordinary.stream(),
                        candidates.stream())
                .flatMap(names -> names)
                .findFirst()
                .orElse("");
    }

    /** Where a name's default is the user, say, setting the user's variable would change both. */
    private String variableToSet(String deciding) {
        return variables.stream()
                .takeWhile(name -> borrowed.contains(deciding) && !borrowed.contains(name))
                .filter(name -> !isMode(name) && isForDevelopment(name))
                .findFirst()
                .orElse(deciding);
    }

    Setting asSetting(String key, String file, int line, Map<String, String> environment) {
        String variable = variable(environment);
        String given = environment.getOrDefault(variable, "");
        if (!given.isEmpty()) {
            return new Setting(key, given, file, line, variableToSet(variable), false);
        }
        boolean byMode = variables.stream().anyMatch(Expression::isMode);
        Optional<String> databaseFile = literals.stream()
                .filter(literal -> spliced && !byMode && literal.matches("sqlite[\\w+]*://.*"))
                .findFirst();
        if (databaseFile.isPresent()) {
            // Code works out where the file is, but the scheme shows that no server is used.
            return new Setting(key, databaseFile.get(), file, line, variable, true);
        }
        String fallback = byMode || (spliced && !variable.isEmpty()) ? "" : fallback();
        // A call that is handed a whole address connects to it, whatever else it does.
        boolean unknown = spliced || (opaque && !fallback.contains("://") && !fallback.contains("dbname="));
        return new Setting(key, fallback, file, line, variable, variable.isEmpty() && unknown);
    }

    /** What it comes to in development: nothing if that is unknown, and several for a mode that may go by any of them. */
    List<String> values(Map<String, String> environment) {
        if (variables.isEmpty()) {
            return opaque || spliced || literals.size() != 1 ? List.of() : literals;
        }
        return variables.stream()
                .map(name -> environment.getOrDefault(name, ""))
                .filter(value -> !value.isEmpty())
                .findFirst()
                .map(List::of)
                .orElseGet(() -> variables.stream().anyMatch(Expression::isMode)
                        ? List.of("development", "dev", "local")
                        : List.of(spliced ? "" : fallback()));
    }

    private String fallback() {
        return literals.isEmpty() ? "" : literals.get(literals.size() - 1);
    }

    private static boolean isForDevelopment(String variable) {
        return !Words.meanTests(Words.of(variable)) && !Words.meanDeployment(Words.of(variable));
    }

    private static boolean isMode(String variable) {
        return variable.endsWith("_ENV") || variable.equals("ENV") || variable.equals("ENVIRONMENT");
    }
}

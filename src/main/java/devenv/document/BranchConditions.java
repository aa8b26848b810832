package devenv.document;

import devenv.address.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides the conditions in settings code as development would. One that only running the code could decide is unknown. */
final class BranchConditions {
    private static final Set<String> EQUALITY = Set.of("==", "===", "!=", "!==", "is");
    private static final Set<String> CONTAINMENT = Set.of("in", "startswith", "startsWith", "includes");
    private static final Set<String> UNDECIDED = Set.of("?", "if", "<", ">", "<=", ">=");

    private final Map<String, String> environment;
    private final Function<List<Tokens.Token>, Expression> expressions;
    private final Map<String, Optional<Boolean>> flags = new HashMap<>();

    /** Names that a branch or a function assigns again, so that the last value read may not be the one that holds. */
    private final Set<String> unsure = new HashSet<>();

    BranchConditions(Map<String, String> environment, Function<List<Tokens.Token>, Expression> expressions) {
        this.environment = environment;
        this.expressions = expressions;
    }

    /** Notes an assignment, since a later condition may test its name. */
    void assigned(String name, List<Tokens.Token> value, boolean atTopLevel) {
        boolean again = flags.put(name, holds(value, false)) != null;
        // Code that is not read, such as a caller, may set what is not written as a constant.
        boolean mutable = !name.equals(name.toUpperCase(Locale.ROOT))
                && expressions.apply(value).variables().isEmpty();
        if (mutable || (again && !atTopLevel)) {
            unsure.add(name);
        } else {
            unsure.remove(name);
        }
    }

    /** @param line all that follows {@code if} or {@code else} on its line */
    Optional<Boolean> ofBranch(List<Tokens.Token> line) {
        List<Tokens.Token> rest = !line.isEmpty() && line.get(0).is("if") ? line.subList(1, line.size()) : line;
        int end = indexOf(rest, token -> token.isAny(":{") || token.is("do"));
        return holds(end < 0 ? rest : rest.subList(0, end), true);
    }

    /** @param guesses whether an unknown that speaks of tests or of production is taken to be false */
    private Optional<Boolean> holds(List<Tokens.Token> tokens, boolean guesses) {
        if (tokens.isEmpty() || indexOf(tokens, token -> UNDECIDED.stream().anyMatch(token::is)) >= 0) {
            return Optional.empty();
        }
        int or = indexOf(tokens, token -> token.is("or") || token.is("||") || token.is("??"));
        int joint = or >= 0 ? or : indexOf(tokens, token -> token.is("and") || token.is("&&"));
        if (joint >= 0) {
            Optional<Boolean> decisive = Optional.of(or >= 0);
            Optional<Boolean> left = holds(tokens.subList(0, joint), guesses);
            Optional<Boolean> right = holds(after(tokens, joint), guesses);
            return left.equals(decisive) || right.equals(decisive) ? decisive : left.flatMap(known -> right);
        }
        if (tokens.get(0).is("not") || tokens.get(0).is("!")) {
            return holds(after(tokens, 0), guesses).map(holds -> !holds);
        }
        int closer = tokens.get(0).is("(") ? Tokens.closerOf(tokens, 0) : -1;
        if (closer > 0 && indexOf(tokens, BranchConditions::compares) < 0) {
            return holds(tokens.subList(1, closer), guesses);
        }
        return test(tokens, guesses);
    }

    /** One comparison, or one value by itself. */
    private Optional<Boolean> test(List<Tokens.Token> tokens, boolean guesses) {
        int sign = indexOf(tokens, BranchConditions::compares);
        boolean negated = indexOf(tokens, token -> token.is("not") || token.is("!=") || token.is("!==")) >= 0;
        boolean sure = tokens.stream()
                .noneMatch(token -> token.sort() == Tokens.Sort.WORD
                        && unsure.contains(token.text().split("\\.", 2)[0]));
        Optional<Boolean> known = !sure ? Optional.empty() : sign < 0 ? truthOf(tokens) : compared(tokens, sign);
        return known.or(() -> Optional.of(false).filter(never -> guesses && isForAnotherEnvironment(tokens)))
                .map(holds -> holds != negated);
    }

    private Optional<Boolean> truthOf(List<Tokens.Token> tokens) {
        if (tokens.size() == 1 && flags.containsKey(tokens.get(0).text())) {
            return flags.getOrDefault(tokens.get(0).text(), Optional.empty());
        }
        Expression expression = expressions.apply(tokens);
        Optional<Boolean> written = tokens.stream()
                .filter(token -> Stream.of("True", "true", "False", "false").anyMatch(token::is))
                .map(token -> Boolean.valueOf(token.text()))
                .findFirst()
                .filter(any -> tokens.size() == 1 || !expression.variables().isEmpty());
        Optional<String> value = expression.values(environment).stream().findFirst();
        return value.filter(text -> !text.isEmpty())
                .map(text -> !text.matches("(?i)0|false|no|off"))
                .or(() -> written)
                .or(() -> value.map(empty -> false));
    }

    private Optional<Boolean> compared(List<Tokens.Token> tokens, int sign) {
        Tokens.Token operator = tokens.get(sign);
        List<Tokens.Token> before = new ArrayList<>(tokens.subList(0, sign));
        operator.receiver().ifPresent(before::add);
        List<Tokens.Token> after = after(tokens, sign);
        if (after.size() == 1 && after.get(0).is("os.environ")) {
            return expressions.apply(tokens).variables().stream().findFirst().map(environment::containsKey);
        }
        Expression left = expressions.apply(withoutNot(before));
        Expression right = expressions.apply(withoutNot(after));
        boolean reversed = left.variables().isEmpty() && !right.variables().isEmpty();
        Expression fixed = reversed ? left : right;
        List<String> values = (reversed ? right : left).values(environment);
        if (values.isEmpty()
                || fixed.spliced()
                || !fixed.variables().isEmpty()
                || (fixed.opaque() && fixed.literals().isEmpty())) {
            return Optional.empty();
        }
        // None, null and undefined are what a variable is when it is not set.
        List<String> wanted = fixed.literals().isEmpty() ? List.of("") : fixed.literals();
        boolean exact = EQUALITY.contains(operator.text());
        return Optional.of(values.stream()
                .anyMatch(value -> wanted.stream()
                        .anyMatch(one ->
                                value.equalsIgnoreCase(one) || (!exact && !one.isEmpty() && value.contains(one)))));
    }

    private static boolean compares(Tokens.Token token) {
        return token.sort() != Tokens.Sort.TEXT
                && (EQUALITY.contains(token.text()) || CONTAINMENT.contains(token.member()));
    }

    private static boolean isForAnotherEnvironment(List<Tokens.Token> tokens) {
        List<String> words = Words.of(tokens.stream().map(Tokens.Token::text).collect(Collectors.joining(" ")));
        return Words.meanTests(words) || Words.meanDeployment(words);
    }

    private static List<Tokens.Token> withoutNot(List<Tokens.Token> tokens) {
        return tokens.stream().filter(token -> !token.is("not")).toList();
    }

    private static List<Tokens.Token> after(List<Tokens.Token> tokens, int index) {
        return tokens.subList(index + 1, tokens.size());
    }

    /** The first that is in no brackets, or -1. */
    private static int indexOf(List<Tokens.Token> tokens, Predicate<Tokens.Token> wanted) {
        for (int i = 0, open = 0; i < tokens.size(); i++) {
            if (open == 0 && wanted.test(tokens.get(i))) {
                return i;
            }
            open += tokens.get(i).isAny("([") ? 1 : tokens.get(i).isAny(")]") ? -1 : 0;
        }
        return -1;
    }
}

package devenv.terminal;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** What a picker shows: the rows that hold every word typed so far, and which of them is selected. */
public final class Choices {
    private final List<String> rows;
    private String query;
    private int selected;

    public Choices(List<String> rows, String query) {
        this.rows = rows;
        this.query = query;
    }

    /** The indexes of the rows that match. */
    public List<Integer> matching() {
        List<String> words = List.of(query.toLowerCase(Locale.ROOT).split(" +"));
        return IntStream.range(0, rows.size())
                .filter(i -> words.stream().allMatch(rows.get(i).toLowerCase(Locale.ROOT)::contains))
                .boxed()
                .toList();
    }

    Optional<Integer> chosen() {
        return matching().stream().skip(selected).findFirst();
    }

    void type(char character) {
        query += character;
        selected = 0;
    }

    void erase() {
        query = query.isEmpty() ? "" : query.substring(0, query.offsetByCodePoints(query.length(), -1));
        selected = 0;
    }

    void clear() {
        query = "";
        selected = 0;
    }

    void move(int step) {
        selected = Math.floorMod(selected + step, Math.max(1, matching().size()));
    }

    String query() {
        return query;
    }

    /** The part of the list that holds the selection. */
    List<String> visible(int height) {
        List<Integer> matching = matching();
        int first = Math.max(0, selected - height + 1);
        return matching.isEmpty()
                ? List.of("  nothing matches")
                : IntStream.range(first, Math.min(matching.size(), first + height))
                        .mapToObj(i -> (i == selected ? "> " : "  ") + rows.get(matching.get(i)))
                        .toList();
    }
}

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Joins what several runs printed into one report: {@code java bench/Ranges.java FILE...}. */
public final class Ranges {
    private static final Pattern NUMBER = Pattern.compile("[0-9.]+");

    private Ranges() {}

    public static void main(String[] files) throws IOException {
        Map<String, List<String[]>> verdicts = new LinkedHashMap<>();
        Map<String, List<String[]>> commands = new LinkedHashMap<>();
        for (String file : files) {
            for (String line : Files.readAllLines(Path.of(file))) {
                String[] cells = line.split(" ?\\| ?");
                if (cells.length > 2 && NUMBER.matcher(cells[2]).lookingAt()) {
                    (cells[3].startsWith("at ") ? verdicts : commands)
                            .computeIfAbsent(cells[1], first -> new ArrayList<>())
                            .add(cells);
                }
            }
        }
        System.out.println("| Measure | Range | Target | |\n|---|---|---|---|");
        verdicts.forEach((measure, runs) -> row(measure, range(runs, 2), runs.get(0)[3], verdict(runs)));
        System.out.println("\n| Command | Median ms | Peak MB | Server busy afterwards, ms |\n|---|---|---|---|");
        commands.forEach((command, runs) -> row(command, range(runs, 2), range(runs, 4), range(runs, 5)));
    }

    private static String verdict(List<String[]> runs) {
        long met = runs.stream().filter(cells -> cells[4].equals("met")).count();
        if (met == runs.size()) {
            return "met";
        }
        return met == 0 ? "**missed**" : "**missed** in " + (runs.size() - met) + " of " + runs.size();
    }

    private static String range(List<String[]> runs, int column) {
        List<String> sorted = runs.stream()
                .map(cells -> cells[column])
                .sorted(Comparator.comparingDouble(cell -> Double.parseDouble(number(cell))))
                .toList();
        String highest = sorted.get(sorted.size() - 1);
        return sorted.get(0).equals(highest) ? highest : number(sorted.get(0)) + " to " + highest;
    }

    private static String number(String cell) {
        return NUMBER.matcher(cell).results().findFirst().orElseThrow().group();
    }

    private static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}

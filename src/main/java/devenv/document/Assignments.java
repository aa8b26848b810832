package devenv.document;

import devenv.address.Setting;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a run of code leaves set: a later assignment replaces an earlier one, and a table all of its entries. */
final class Assignments {
    /** Tables that hold each other many times over would otherwise unfold without end. */
    private static final int MAX_COPIES = 2000;

    private final Map<String, Setting> inOrder = new LinkedHashMap<>();
    private final NavigableMap<String, Setting> byKey = new TreeMap<>();
    private final Map<String, Setting> mentioned = new LinkedHashMap<>();
    private int copies;

    void add(Setting setting) {
        // A table is known by its entries.
        if (!setting.value().isEmpty()
                || !setting.variable().isEmpty()
                || entriesOf(setting.key()).isEmpty()) {
            inOrder.put(setting.key(), setting);
            byKey.put(setting.key(), setting);
        }
    }

    void clear(String table) {
        entriesOf(table).keySet().forEach(inOrder::remove);
        entriesOf(table).clear();
        inOrder.remove(table);
    }

    /**
     * Gives a key the entries of the table of a name, and says whether there is such a table. One that becomes part of
     * another is reported only there.
     */
    boolean copyTable(String name, String key) {
        List<Setting> entries = entriesOf(name).values().stream()
                .limit(MAX_COPIES - copies)
                .sorted(Comparator.comparingInt(Setting::line))
                .toList();
        if (entries.isEmpty()) {
            return false;
        }
        copies += entries.size();
        clear(key);
        for (Setting entry : entries) {
            if (key.contains(".")) {
                inOrder.remove(entry.key());
            }
            add(entry.withKey(key + entry.key().substring(name.length())));
        }
        return true;
    }

    void mention(Setting variable) {
        mentioned.putIfAbsent(variable.key(), variable);
    }

    /** The assignments, and then the variables that are read in some other way. */
    List<Setting> settings() {
        Map<String, Setting> others = new LinkedHashMap<>(mentioned);
        inOrder.values().forEach(setting -> others.remove(setting.variable()));
        return Stream.concat(inOrder.values().stream(), others.values().stream())
                .toList();
    }

    private Map<String, Setting> entriesOf(String table) {
        return byKey.subMap(table + ".", table + "/");
    }
}

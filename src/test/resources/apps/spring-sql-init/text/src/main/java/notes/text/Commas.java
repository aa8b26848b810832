package notes.text;

import java.util.List;

public final class Commas {
    public static String join(List<String> words) {
        return String.join(",", words);
    }
}

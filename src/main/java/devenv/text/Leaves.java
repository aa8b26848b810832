package devenv.text;

/** Takes the plain values of a document, in order. */
public interface Leaves {
    /**
     * Takes one value.
     *
     * @param path names joined by dots, with a list's items as {@code name[0]}
     */
    void add(String path, String value, int line);

    static String below(String path, String name) {
        return path.isEmpty() ? name : path + "." + name;
    }
}

package devenv.address;

import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The pieces of an address, with the words that name each. */
enum Part {
    /** All of it in one text. */
    WHOLE("url uri dsn dbstring connection connectionstring conn source string"),
    DIALECT("type dialect connection driver engine adapter client provider kind"),
    NAME("name database db dbname catalog filename storage"),
    HOST("host hostname server addr address endpoint hosts servers brokers datasource"),
    PORT("port"),
    USER("user username uid userid"),
    PASSWORD("password pass pwd passwd"),
    /** A driver prefers it to the host and port. */
    SOCKET("socket");

    private final String words;

    Part(String words) {
        this.words = " " + words + " ";
    }

    boolean isCalled(String word) {
        return words.contains(" " + word + " ");
    }

    static boolean namesFile(String word) {
        return word.equals("filename") || word.equals("storage");
    }

    /** The piece of a server's address that a word names. */
    static Optional<Part> ofAddress(String word) {
        return Stream.of(NAME, HOST, PORT, USER, PASSWORD, SOCKET)
                .filter(part -> part.isCalled(word))
                .findFirst();
    }

    String of(Address address) {
        return switch (this) {
            case NAME -> address.name();
            case HOST -> address.host();
            case PORT -> String.valueOf(address.port());
            case USER -> address.user();
            case PASSWORD -> address.password();
            case WHOLE, DIALECT, SOCKET -> "";
        };
    }

    static Address addressOf(Function<Part, String> values) {
        Address server = Address.ofHost(values.apply(HOST));
        int port = Address.portIn(values.apply(PORT));
        return new Address(
                server.host(),
                port == 0 ? server.port() : port,
                values.apply(USER),
                values.apply(PASSWORD),
                values.apply(NAME),
                Map.of());
    }
}

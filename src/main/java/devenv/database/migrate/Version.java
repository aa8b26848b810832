package devenv.database.migrate;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** A migration's version, in which {@code 1_5}, {@code 1.05} and {@code 1.5.0} are the same. */
public record Version(List<BigInteger> parts) implements Comparable<Version> {
    public static Optional<Version> parse(String text) {
        List<BigInteger> parts = new ArrayList<>();
        for (String part : text.replace('_', '.').split("\\.", -1)) {
            if (part.isEmpty() || !isDigits(part)) {
                return Optional.empty();
            }
            parts.add(new BigInteger(part));
        }
        while (parts.size() > 1 && parts.get(parts.size() - 1).signum() == 0) {
            parts.remove(parts.size() - 1);
        }
        return Optional.of(new Version(parts));
    }

    /** The version in a name such as {@code V1_5__add_users.sql}. */
    public static Optional<Version> ofFile(String name, String prefix, String separator) {
        if (!name.startsWith(prefix) || name.lastIndexOf('.') < prefix.length()) {
            return Optional.empty();
        }
        String stem = name.substring(prefix.length(), name.lastIndexOf('.'));
        return parse(stem.contains(separator) ? stem.substring(0, stem.indexOf(separator)) : stem);
    }

    @Override
    public int compareTo(Version other) {
        for (int i = 0; i < parts.size() && i < other.parts.size(); i++) {
            int order = parts.get(i).compareTo(other.parts.get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(parts.size(), other.parts.size());
    }

    @Override
    public String toString() {
        return parts.stream().map(BigInteger::toString).collect(Collectors.joining("."));
    }

    private static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return true;
    }
}

package devenv.provision;

import devenv.database.sql.ServerUrl;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Database URLs as apps write them: with a driver's name, as JDBC, or with parameters of their own. */
final class DatabaseUrls {
    private static final String ABOUT_THE_CONNECTION =
            "(?i)(user|password|host|port|dbname|ssl\\w*|channel_binding|pgbouncer|options)=.*|schema=public|";

    private static final Pattern ANOTHER_ENGINE =
            Pattern.compile("(?:jdbc:)?(?:mysql|mariadb|mongodb|mssql|sqlserver|oracle)[\\w+]*:");

    private DatabaseUrls() {}

    static boolean isOne(String value) {
        return (value.startsWith("p") || value.startsWith("jdbc:p"))
                && value.contains("://")
                && ServerUrl.isPostgres(value);
    }

    /** Whether it is a URL of anything but PostgreSQL. */
    static boolean isOfAnotherKind(String value) {
        return !value.contains("postgres")
                && !isOne(value)
                && value.contains(":")
                && value.matches("(?s)(jdbc:\\w+:|file:|[\\w+.-]+://).*");
    }

    /** Whether a variable gives the URL, or the usual port, of MySQL, MongoDB, SQL Server or Oracle. */
    static boolean meansAnotherEngine(String key, String value) {
        return key.endsWith("_PORT")
                ? List.of("3306", "27017", "1433", "1521").contains(value)
                : ANOTHER_ENGINE.matcher(value).lookingAt();
    }

    /** The address and the database. */
    static String placeOf(String url) {
        return url.replaceFirst("\\?.*", "").replaceFirst("^[^/]*//(.*@)?", "");
    }

    static String databaseOf(String url) {
        return url.replaceFirst("\\?.*", "").replaceFirst("^.*/", "");
    }

    /** Our URL, in the form of the value that it replaces. */
    static String inFormOf(String old, String ours) {
        if (!isOne(old) || !ours.startsWith("postgresql://")) {
            return ours;
        }
        String[] parts = ours.substring("postgresql://".length()).split("\\?", 2);
        List<String> parameters = new ArrayList<>(parts.length > 1 ? List.of(parts[1].split("&")) : List.of());
        Arrays.stream(old.replaceFirst("^[^?]*\\??", "").split("&"))
                .filter(parameter -> !parameter.matches(ABOUT_THE_CONNECTION) && !parameters.contains(parameter))
                .forEach(parameters::add);
        String scheme = old.substring(0, old.indexOf("://"));
        String place = parts[0];
        if (scheme.startsWith("jdbc:")) {
            String[] login = place.substring(0, place.indexOf('@')).split(":", 2);
            place = place.substring(place.indexOf('@') + 1);
            parameters.add("user=" + login[0]);
            Arrays.stream(login).skip(1).forEach(password -> parameters.add("password=" + password));
        }
        return (scheme.equals("postgres") ? "postgresql" : scheme) + "://" + place
                + (parameters.isEmpty() ? "" : "?" + String.join("&", parameters));
    }
}

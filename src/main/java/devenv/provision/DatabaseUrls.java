package devenv.provision;

import devenv.database.sql.ServerUrl;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Database URLs as apps write them: with a driver's name, as JDBC, or with parameters of their own. */
final class DatabaseUrls {
    private static final String ABOUT_THE_CONNECTION =
            "(?i)(user|password|host|port|dbname|ssl\\w*|channel_binding|pgbouncer|options)=.*|schema=public|";

    private DatabaseUrls() {}

    static boolean isOne(String value) {
        return (value.startsWith("postgres") || value.startsWith("jdbc:postgres")) && ServerUrl.isPostgres(value);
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

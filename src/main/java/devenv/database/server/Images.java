package devenv.database.server;

import java.util.Map;
import java.util.Optional;

/** What the names of database images say. */
public final class Images {
    private static final Map<String, String> OF_EXTENSIONS = Map.of(
            "postgis",
            "postgis/postgis:17-3.5",
            "vector",
            "pgvector/pgvector:pg17",
            "timescaledb",
            "timescale/timescaledb:latest-pg17");

    private Images() {}

    public static boolean isOfMysql(String image) {
        return nameOf(image).matches("(mysql|mariadb|percona).*");
    }

    /** The extension for whose sake someone would choose this image. */
    public static Optional<String> extensionOf(String image) {
        String name = nameOf(image).replace("pgvector", "vector");
        return OF_EXTENSIONS.keySet().stream().sorted().filter(name::startsWith).findFirst();
    }

    public static Optional<String> having(String extension) {
        return having(extension, System.getProperty("os.arch"));
    }

    /** PostGIS's own image is for x86-64 alone. Its maintainer publishes one that also runs on Arm. */
    static Optional<String> having(String extension, String processor) {
        return Optional.ofNullable(OF_EXTENSIONS.get(extension.replaceFirst("^postgis_.*", "postgis")))
                .map(image ->
                        processor.equals("aarch64") ? image.replace("postgis/postgis", "imresamu/postgis") : image);
    }

    /** The project's own, unless it is of a kind that takes other variables than the official ones do. */
    static String ofMysql(String projects) {
        if (isOfMysql(projects) && !projects.contains("bitnami")) {
            return projects;
        }
        return isOfMariaDb(projects) ? "mariadb:11" : "mysql:8.4";
    }

    static boolean isOfMariaDb(String image) {
        return nameOf(image).startsWith("mariadb");
    }

    private static String nameOf(String image) {
        return image.substring(image.lastIndexOf('/') + 1).split("[:@]", 2)[0];
    }
}

package devenv.stacks;

import devenv.testing.Engine;
import devenv.testing.Examples;
import devenv.testing.Place;

class RailsOnMysqlIT extends Stack {
    RailsOnMysqlIT() {
        super(231, "db:prepare", "bin/rails test");
    }

    @Override
    Place app() {
        Engine.MARIADB.offerIn(sandbox);
        var neo = Examples.repository(sandbox, "rails");
        return neo.write(
                        "config/database.yml",
                        neo.read("config/database.yml")
                                .replace("postgresql", "mysql2")
                                .replace("unicode", "utf8mb4"))
                .write("Gemfile", neo.read("Gemfile").replace("\"pg\"", "\"mysql2\""))
                .commit("Use MySQL");
    }
}

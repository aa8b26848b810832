package devenv.stacks;

import devenv.testing.Engine;
import devenv.testing.Examples;
import devenv.testing.Place;

class LaravelOnMysqlIT extends Stack {
    LaravelOnMysqlIT() {
        super(221, "artisan migrate", "phpunit");
    }

    @Override
    Place app() {
        sandbox.set("COMPOSER_ALLOW_SUPERUSER", "1");
        sandbox.set("COMPOSER_DISABLE_NETWORK", "1");
        Engine.MARIADB.offerIn(sandbox);
        var neo = Examples.repository(sandbox, "laravel");
        return neo.write("config/database.php", neo.read("config/database.php").replace("pgsql", "mysql"))
                .write(
                        ".env.example",
                        neo.read(".env.example").replace("pgsql", "mysql").replace("5432", "3306"))
                .commit("Use MySQL");
    }
}

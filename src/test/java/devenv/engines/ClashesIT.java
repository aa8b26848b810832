package devenv.engines;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Examples;
import devenv.testing.Place;
import devenv.testing.Sandbox;
import java.util.Map;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code db check} on migrations that are code. None of it is run. */
class ClashesIT {
    private record Tool(String marker, String markerText, String directory, BiFunction<String, String, String> file) {}

    private static final Map<String, Tool> TOOLS = Map.of(
            "django",
                    new Tool(
                            "manage.py",
                            "",
                            "shop/migrations/",
                            (id, parent) -> "    dependencies = [('shop', '" + parent + "')]\n"),
            "alembic",
                    new Tool(
                            "alembic.ini",
                            "[alembic]\n",
                            "db/versions/",
                            (id, parent) -> "revision = '" + id + "'\ndown_revision = '" + parent + "'\n"));

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @ParameterizedTest
    @ValueSource(strings = {"django", "alembic"})
    void twoBranchesThatFollowOneMigrationClashUntilOneFollowsTheOther(String name) {
        Tool tool = TOOLS.get(name);
        var neo = sandbox.withoutDatabases()
                .repository("neo")
                .write(tool.marker, tool.markerText)
                .write("requirements.txt", name + "\n");
        add(neo, tool, "first", "none");
        var mine = add(neo.up("1", "feat", "--no-setup"), tool, "mine", "first");
        mine.devenv("db", "check").succeeds();

        add(neo.up("2", "feat", "--no-setup"), tool, "theirs", "first");
        assertThat(mine.devenv("db", "check", "--json").exits(1).list("problems"))
                .singleElement()
                .asString()
                .contains("mine.py and theirs.py in 2-feat");

        neo.git("merge", "-q", "2-feat");
        assertThat(mine.devenv("db", "check", "--json").exits(1).list("problems"))
                .singleElement()
                .asString()
                .contains("theirs.py in main");

        mine.git("rebase", "-q", "main");
        mine.devenv("db", "check").exits(1);
        add(mine, tool, "mine", "theirs").devenv("db", "check").succeeds();
    }

    @Test
    void railsMigrationsClashByVersionOrNameAndNotByOrder() {
        var neo = Examples.repository(sandbox.withoutDatabases(), "rails");
        var mine = neo.up("1", "feat", "--no-setup").work("db/migrate/20300101000000_add_title.rb");
        neo.work("db/migrate/20300202000000_add_later.rb");
        mine.devenv("db", "check").succeeds();

        neo.work("db/migrate/20300101000000_add_other.rb");
        neo.up("2", "feat", "--no-setup").write("db/migrate/20300303000000_add_title.rb", "");

        assertThat(mine.devenv("db", "check").exits(1).out())
                .contains(
                        "same version as 20300101000000_add_other.rb in main",
                        "same name as 20300303000000_add_title.rb in 2-feat");
    }

    private static Place add(Place place, Tool tool, String id, String parent) {
        return place.write(tool.directory + id + ".py", tool.file.apply(id, parent))
                .commit("Add " + id);
    }
}

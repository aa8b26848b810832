package devenv.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Examples;
import devenv.testing.Http;
import devenv.testing.Place;
import org.junit.jupiter.api.Test;

class SpringIT extends Stack {
    SpringIT() {
        super(141, "Flyway", "mvn -q test");
    }

    @Override
    Place app() {
        Apps.fetched("spring/target");
        sandbox.set("MAVEN_OPTS", "-XX:TieredStopAtLevel=1");
        return Examples.repository(sandbox, "spring")
                .write(".mvn/maven.config", "--offline\n--batch-mode\n-DargLine=-XX:TieredStopAtLevel=1\n")
                .commit("Build offline");
    }

    @Test
    void startedPlainlyItsOwnFlywayAcceptsOurHistoryAndAppliesJavaMigrations() {
        var neo = app().write("src/main/java/schema/V2__Greeting.java", """
                package schema;

                public class V2__Greeting extends org.flywaydb.core.api.migration.BaseJavaMigration {
                    public void migrate(org.flywaydb.core.api.migration.Context context) throws Exception {
                        context.getConnection().createStatement().execute("INSERT INTO notes (body) VALUES ('java')");
                    }
                }
                """).commit("Add a Java migration");

        var up = neo.devenv("up", issue(3), "feat").succeeds();

        assertThat(up.all()).contains("V2__Greeting.java is a Java migration");
        assertThat(worktree(3).notes()).isEmpty();
        assertThat(Http.get(Apps.serve(worktree(3), "mvn spring-boot:run"), "/notes"))
                .isEqualTo("java");
    }
}

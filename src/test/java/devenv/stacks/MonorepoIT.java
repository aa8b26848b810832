package devenv.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Sandbox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MonorepoIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void eachAppHasItsProfilePortAndEnvFile() {
        var neo = sandbox.repository("neo")
                .write("devenv.toml", """
                        [apps.api]
                        path = "services/api"
                        commands.dev = "until [ -s ../../site/port ]; do sleep 0.1; done; echo $SERVER_PORT >port"

                        [apps.site]
                        commands.setup = []
                        commands.dev = "echo $PORT >port; sleep 60"
                        env.API_URL = "http://localhost:{{ ports.api }}"
                        """)
                .write(".gitignore", "port\n.env\n")
                .write("services/api/pom.xml", "spring-boot postgresql")
                .write(
                        "services/api/src/main/resources/db/migration/V1__notes.sql",
                        "CREATE TABLE notes (id int, body text);")
                .write("site/package.json", "{}")
                .commit("Add two apps")
                .write("site/.env", "KEPT=1\n");

        var worktree = neo.up("161", "feat");
        worktree.sh("bin/dev").succeeds();

        var site = worktree.env("site/.env");
        assertThat(site).containsEntry("KEPT", "1").containsEntry("API_URL", "http://localhost:3161");
        assertThat(worktree.read("site/port").strip())
                .isEqualTo(site.get("PORT"))
                .isNotEqualTo("3161");
        assertThat(worktree.read("services/api/port").strip()).isEqualTo("3161");
        assertThat(worktree.env("services/api/.env").get("SPRING_DATASOURCE_URL"))
                .endsWith("/neo_development_wt_161-feat");
        assertThat(worktree.at("site").devenv("env", "--json").text("PORT")).isEqualTo(site.get("PORT"));
        assertThat(worktree.notes()).isEmpty();
        Apps.assertClean(neo, worktree);
    }

    @Test
    void aWorkspaceIsInstalledOnceAndRunByItsOwnPackageManager() {
        var neo = sandbox.withoutDatabases()
                .repository("neo")
                .write("devenv.toml", "[apps.site]\n")
                .write("package.json", "{}")
                .write("pnpm-lock.yaml", "")
                .write("pnpm-workspace.yaml", "packages:\n  - site\n")
                .write("site/package.json", "{\"scripts\": {\"dev\": \"vite\"}}")
                .commit("Add a workspace");

        assertThat(neo.devenv("init").succeeds().out()).contains("pnpm install", "pnpm run dev --port $PORT");
        assertThat(neo.write("devenv.local.toml", "commands.setup = []\n")
                        .devenv("up", "161", "feat")
                        .succeeds()
                        .all())
                .doesNotContain("npm install");
    }
}

package devenv.project;

import static devenv.project.Repositories.MAINS;
import static devenv.project.Repositories.each;
import static devenv.project.Repositories.gaps;
import static devenv.project.Repositories.packageJson;
import static devenv.project.Repositories.plan;
import static devenv.project.Repositories.with;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Examples;
import devenv.testing.Sandbox;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Ready} is said only when it is true, and every command says the same. */
class ReadinessIT {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void h1NothingToStartAndNothingToMigrateWithAreGaps() {
        var neo = with(sandbox, "go.mod", "module neo\n", "migrations/001_a.sql", "CREATE TABLE a ();");

        var up = neo.devenv("up", "42", "feat").succeeds();

        assertThat(up.out())
                .contains("Not ready", "no migration tool for migrations", "[commands] dev")
                .doesNotContain("Ready");
        assertThat(gaps(neo.devenv("info", "42", "--json"))).containsExactly("not_migrated", "no_start_command");
        neo.devenv("up", "42", "--strict").exits(1);
        neo.devenv("up", "42", "--strict", "--dry-run").exits(1);
    }

    @Test
    void h1AnOnlyDevelopmentScriptStartsTheApp() {
        var plan = plan(with(sandbox.cold(), "package.json", packageJson("", "web:dev=node . | build:dev=tsc")));

        assertThat(plan.text("apps.0.dev")).isEqualTo("npm run web:dev --");
        assertThat(plan.json("ready")).isEqualTo(true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            drizzle-kit | drizzle.config.ts | export default { out: './lib/db/changes', dialect: 'postgresql', dbCredentials: { url: process.env.DATABASE_URL } } | lib/db/changes/meta/_journal.json | drizzle-kit migrate
            prisma | src/prisma/schema.prisma | datasource db { url = env("DATABASE_URL") } | src/prisma/migrations/1/migration.sql | prisma migrate deploy --schema src/prisma/schema.prisma
            prisma | prisma/schema/base.prisma | datasource db { url = env("DATABASE_URL") } | prisma/schema/migrations/1/migration.sql | prisma migrate deploy --schema ./prisma/schema
            knex | server/db/knexfile.js | module.exports = { client: 'pg', connection: process.env.DATABASE_URL } | server/db/migrations/1.js | knex migrate:latest --knexfile server/db/knexfile.js --env development
            """)
    @Tag("exhaustive")
    void h2AToolIsFoundWhereItsConfigSaysAndItsResultIsCachedByItsMigrations(
            String tool, String config, String text, String migration, String command) {
        var neo =
                with(sandbox, "package.json", packageJson("pg " + tool, "dev=node ."), config, text, migration, "one");
        assertThat(plan(neo).text("apps.0.migrate")).isEqualTo("npx --no-install " + command);
        // A stand-in for the tool shows when it is run, and gives it something to cache.
        sandbox.at("tools")
                .script(
                        "npx",
                        "#!/bin/sh\ncase $* in *generate*) exit ;; esac\ndevenv db shell -c 'CREATE TABLE IF NOT EXISTS notes ()'\n")
                .script("npm", "#!/bin/sh\n");
        neo = neo.with(
                "PATH", sandbox.path("tools") + ":" + Sandbox.PROJECT.resolve("bin") + ":" + System.getenv("PATH"));

        assertThat(neo.devenv("up", "1", "feat", "--strict").succeeds().err()).contains(command);
        assertThat(neo.devenv("up", "2", "feat", "--strict").succeeds().all())
                .contains("cached")
                .doesNotContain(command);
        sandbox.at("neo-2-feat").write(migration, "two");
        assertThat(gaps(neo.devenv("info", "2", "--json"))).containsExactly("not_migrated");
        assertThat(neo.devenv("up", "2", "--strict").succeeds().err()).contains(command);
    }

    @Test
    void h2WithNoToolEveryCommandSaysSo() {
        var neo = with(
                sandbox,
                "package.json",
                packageJson("pg", "dev=node ."),
                ".env",
                "DATABASE_URL=" + MAINS,
                "devenv.local.toml",
                "commands.setup = []");

        assertThat(neo.devenv("up", "42", "feat").out()).contains("found no migration tool");
        assertThat(neo.devenv("db", "migrate", "42").all())
                .contains("found no migration tool")
                .doesNotContain("Up to date");
        assertThat(neo.devenv("init").out()).contains("found no migration tool");
        assertThat(neo.read("devenv.toml")).contains("# migrate.command = ");
        assertThat(plan(neo.write("devenv.toml", "migrate.command = ''")).json("ready"))
                .isEqualTo(true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            typeorm         ; typeorm=typeorm-ts-node-commonjs -d src/db.ts | migration:run=npm run typeorm -- migration:run ; typeorm         ; npm run migration:run
            sequelize-cli   ; db:migrate:undo=sequelize db:migrate:undo | db:migrate=sequelize db:migrate                    ; sequelize       ; npm run db:migrate
            kysely          ; migration:up=tsx m.ts up | migration:latest=tsx m.ts latest                                    ; kysely          ; npm run migration:latest
            @adonisjs/lucid ; db:migrate=node ace migration:run                                                              ; lucid           ; npm run db:migrate
            node-pg-migrate ; migrate=node-pg-migrate                                                                        ; node-pg-migrate ; npm run migrate -- up
            express         ; migrate=node migrate.js                                                                        ; command         ; npm run migrate
            express         ; db:migrate=npm run db:reset && node migrate.js | db:reset=node reset.js                        ; null            ; null
            express         ; migrate=NODE_ENV=production node migrate.js | migrate:prod=node migrate.js                     ; null            ; null
            express         ; migrate=node migrate.js | premigrate=node db.js drop                                           ; null            ; null
            express         ; migrate=node migrate.js --url postgres://localhost/mine                                        ; null            ; null
            express         ; migrate=prisma migrate dev | migration:generate=node make.js                                   ; null            ; null
            """)
    @Tag("exhaustive")
    void h3AScriptIsTakenOnlyIfItAppliesMigrations(String dependency, String scripts, String migrator, String command) {
        var plan = plan(with(
                sandbox.cold(),
                "package.json",
                packageJson("pg " + dependency, scripts + " | dev=node ."),
                "migrations/1.js",
                "",
                ".env",
                "DATABASE_URL=" + MAINS));

        assertThat(List.of(plan.text("apps.0.migrator"), plan.text("apps.0.migrate")))
                .containsExactly(migrator, command);
        assertThat(gaps(plan)).isEqualTo(migrator.equals("null") ? List.of("not_migrated") : List.of());
    }

    @Test
    void h4FindsADjangoAppBelowItsRequirements() {
        var plan = plan(with(
                sandbox.cold(),
                "requirements.txt",
                "Django\n",
                "src/manage.py",
                "",
                "src/site/settings.py",
                "DATABASES = {'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': BASE_DIR / 'db'}}"));

        assertThat(List.of("path", "profile", "engine", "dev"))
                .map(field -> plan.text("apps.0." + field))
                .containsExactly("src", "django", "sqlite", "../.venv/bin/python manage.py runserver $PORT");
    }

    @ParameterizedTest
    @CsvSource({
        "turbo-next-drizzle, apps/web",
        "fastapi-alembic, backend frontend",
        "spring-liquibase, web",
        "spring-sql-init, app",
        "aspnet-efcore, src/Notes"
    })
    void h4FindsEachAppOfAWorkspaceOrBuild(String example, String paths) {
        assertThat(each(plan(Examples.repository(sandbox.cold(), example)), "apps", "path"))
                .containsExactly(paths.split(" "));
    }

    @Test
    void anAppsPackagesAreCopiedAsOneDirectoryAndItsOtherIgnoredOnesStayShut() {
        var neo = with(
                        sandbox.withoutDatabases(),
                        "api/package.json",
                        packageJson("", "dev=node ."),
                        "api/package-lock.json",
                        "{}",
                        "api/.gitignore",
                        "dist/\n")
                .write("api/node_modules/a/index.js", "")
                .write("api/node_modules/b/index.js", "")
                .write("api/dist/old.key", "");

        assertThat(neo.devenv("up", "42", "feat", "--no-setup").succeeds().out())
                .containsPattern("copied +api/node_modules\\n");
    }

    @Test
    void pipInstallsTheListForDevelopment() {
        var neo = with(
                sandbox.cold(),
                "manage.py",
                "",
                "requirements.txt",
                "-r requirements/production.txt\n",
                "requirements/development.txt",
                "-r base.txt\n");

        assertThat(neo.devenv("init", "--json").text("setup")).endsWith("-r requirements/development.txt");
    }

    @Test
    void h4AnAppsTableStillWins() {
        var neo = Examples.repository(sandbox.cold(), "fastapi-alembic")
                .write("devenv.toml", "[apps.ui]\npath = 'frontend'\n");

        assertThat(each(plan(neo), "apps", "name")).containsExactly("ui");
    }

    @Test
    void h5SetupIsAGapEverywhereUntilItHasRun() {
        var neo = with(sandbox, "devenv.toml", "[commands]\nsetup = ['test -f ../go']\ndev = 'true'\n");

        assertThat(gaps(neo.devenv("up", "42", "feat", "--no-setup", "--dry-run", "--json")))
                .containsExactly("setup_pending");
        assertThat(gaps(neo.devenv("up", "42", "feat", "--no-setup", "--json"))).containsExactly("setup_pending");
        neo.devenv("up", "42").exits(1);

        assertThat(gaps(neo.devenv("info", "42", "--json"))).containsExactly("setup_failed");
        assertThat(gaps(neo.devenv("brief", "42", "--json"))).containsExactly("setup_failed");
        assertThat(neo.devenv("brief", "42").out()).contains("## Not ready");
        assertThat(neo.devenv("list", "--json").json("1.ready")).isEqualTo(false);
        assertThat(neo.devenv("list").out()).contains("not ready: setup failed");
        assertThat(neo.devenv("doctor").succeeds().out()).contains("gap", "a setup command failed");

        sandbox.at("").write("go", "");
        assertThat(neo.devenv("up", "42", "--strict").succeeds().out()).contains("Ready: ");
        assertThat(neo.devenv("list", "--json").json("1.ready")).isEqualTo(true);
    }

    @Test
    void h5ASubmoduleThatFailedToCloneIsAGapUntilItIsThere() {
        var library = sandbox.withoutDatabases().repository("library");
        var neo = with(sandbox, "devenv.toml", "commands.dev = 'true'");
        neo.git("submodule", "add", "-q", library.path().toString(), "library");
        neo.commit("Add a submodule").sh("mv ../library ../away").succeeds();
        var worktree = neo.up("42", "feat");

        assertThat(worktree.devenv("up", "--json").text("gaps")).contains("setup_failed", "the submodule library");
        worktree.sh("mv ../away ../library && git submodule update -q --init").succeeds();
        worktree.devenv("up", "--strict").succeeds();
    }

    @Test
    void h6ADryRunHasThePlanAndGapsOfUp() {
        sandbox.withOnly();
        var neo = Examples.repository(sandbox, "laravel").write("devenv.local.toml", "commands.setup = []");
        neo.write(
                ".env",
                "DB_CONNECTION=mysql\nDB_HOST=127.0.0.1\nDB_DATABASE=shop\nQUEUE_CONNECTION=redis\nREDIS_HOST=127.0.0.1\n");

        var plan = plan(neo);
        var up = neo.devenv("up", "42", "feat", "--json").succeeds();
        var info = neo.devenv("info", "42", "--json").succeeds();

        for (String field : List.of("ready", "apps", "isolation", "gaps")) {
            assertThat(plan.json(field)).as(field).isEqualTo(up.json(field)).isEqualTo(info.json(field));
        }
        assertThat(plan.json("warnings")).isEqualTo(up.json("warnings"));
        assertThat(gaps(plan)).containsExactly("not_migrated", "shared", "shared");
        assertThat(each(plan, "isolation", "kind")).contains("mysql", "redis");
        assertThat(plan.json("apps.0.migrate")).isNull();
        assertThat(neo.devenv("doctor").exits(1).out()).contains("PROBLEM", "MySQL");

        neo.write("devenv.local.toml", "commands.setup = []\nisolation.share = ['mysql', 'REDIS_HOST']");
        assertThat(each(neo.devenv("up", "42", "--strict", "--json").succeeds(), "isolation", "status"))
                .containsOnly("accepted", "own");
        neo.devenv("doctor").succeeds();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            start=nest start | start:dev=nest start --watch ; npm run start:dev --
            start=vite                                      ; npm run start -- --port $PORT
            dev=npm run with -- next dev | with=dotenv --   ; npm run dev -- --port $PORT
            """)
    void h7StartsWhatTheDeveloperWould(String scripts, String command) {
        assertThat(plan(with(sandbox.cold(), "package.json", packageJson("", scripts)))
                        .text("apps.0.dev"))
                .isEqualTo(command);
    }

    @Test
    void h7TurborepoPassesTheWorktreesVariablesOn() {
        var neo = with(sandbox.withoutDatabases(), "package.json", packageJson("turbo", "dev=turbo run dev"));

        assertThat(neo.up("42", "feat", "--no-setup").devenv("env", "--json").text("TURBO_ENV_MODE"))
                .isEqualTo("loose");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Procfile", "Procfile.development"})
    void h7AProcfileOfAnotherNameStartsTheApp(String name) {
        var neo = with(sandbox.withoutDatabases(), name, "release: exit 1\nweb: echo on $PORT\n");

        assertThat(neo.up("42", "feat").launch("run").succeeds().out()).isEqualTo("on 3042\n");
    }

    @Test
    void h7LaravelsViteIsStartedWithIt() {
        var neo = Examples.repository(sandbox.cold(), "laravel")
                .write("package.json", packageJson("vite", "dev=vite"))
                .write("node_modules/vite/x", "");

        assertThat(neo.devenv("init", "--json").text("start"))
                .contains("artisan serve", "vite: npm run dev -- --port $PORT");
    }

    @Test
    void h8SmallIgnoredSettingsComeAlong() {
        var wanted = List.of(
                "config/storage.yml", "config/credentials.yml.enc", "Gemfile.local", "site/options.py", "library/.env");
        var unwanted = List.of("debug.log", "dump.sql", "bundle.js");
        var library = sandbox.withoutDatabases()
                .repository("library")
                .write(".gitignore", ".env")
                .commit("Ignore");
        var neo = sandbox.repository("neo").write("site/options_example.py", "").write("config/routes.rb", "");
        neo.git("submodule", "add", "-q", library.path().toString(), "library");
        neo.write(".gitignore", String.join("\n", wanted) + "\n" + String.join("\n", unwanted))
                .commit("Ignore");
        Stream.concat(wanted.stream(), unwanted.stream()).forEach(name -> neo.write(name, "A=1\n"));

        var worktree = neo.up("42", "feat");

        assertThat(wanted).allSatisfy(name -> assertThat(worktree.file(name)).hasContent("A=1"));
        assertThat(unwanted).allSatisfy(name -> assertThat(worktree.file(name)).doesNotExist());
        assertThat(worktree.git("status", "--porcelain")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            package.json   | {\\n"name": "web",\\n"scripts": {,}\\n}
            pyproject.toml | [project]\\nname = "web"\\ndependencies = = []
            pom.xml        | <project>\\n<modules>\\n</project>
            """)
    void aMalformedManifestIsNamedWithItsLineAndStopsNothingElse(String name, String text) {
        var neo = with(
                sandbox,
                "api/package.json",
                packageJson("", "dev=node ."),
                "api/db/migration/V1__notes.sql",
                "CREATE TABLE notes (id int, body text);",
                "web/" + name,
                text.replace("\\n", "\n"));

        var up = neo.devenv("up", "42", "feat", "--no-setup", "--json").succeeds();

        assertThat(up.text("gaps")).contains("bad_manifest", "web/" + name + ":3: ");
        assertThat(sandbox.at("neo-42-feat").notes()).isEmpty();
    }

    @Test
    void initExplainsEachFactWithItsSource() {
        var neo = Examples.repository(sandbox.cold(), "fastapi-alembic");
        var before = plan(neo).json("apps");

        assertThat(neo.devenv("init").succeeds().out())
                .containsPattern("backend is fastapi, from backend/pyproject.toml:\\d+")
                .contains(
                        "backend installs with uv, from backend/uv.lock",
                        "backend migrates with alembic",
                        "would be ready");
        assertThat(plan(neo).json("apps")).isEqualTo(before);
    }

    @Test
    void aMigrationToolNeedsOneProfile() {
        var neo = with(
                sandbox.cold(),
                "package.json",
                packageJson("pg shifter", "dev=node ."),
                ".env",
                "DATABASE_URL=" + MAINS,
                ".config/git-devenv/profiles/migrations/shifter.toml",
                "detect.dependency = 'shifter'\nmigrate.command = '{{ exec }} shifter up'\n");

        assertThat(plan(neo).text("apps")).contains("migrator=shifter, migrate=npx --no-install shifter up");
    }

    @Test
    void aReplacedProfileIsStillTheWholeStack() {
        var neo = with(
                sandbox.cold(),
                "package.json",
                packageJson("next", "dev=next dev"),
                ".config/git-devenv/profiles/node.toml",
                "commands.dev = 'mine'\nworktree.types = ['feat', 'spike']\n");

        var plan = neo.devenv("up", "42", "spike", "--dry-run", "--json").succeeds();

        assertThat(plan.text("apps.0.dev")).isEqualTo("mine");
        assertThat(neo.devenv("up", "42", "spike", "--dry-run").out()).doesNotContain("npm install");
    }
}

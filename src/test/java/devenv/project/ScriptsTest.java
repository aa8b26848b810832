package devenv.project;

import static org.assertj.core.api.Assertions.assertThat;

import devenv.config.ConfigLoader;
import devenv.platform.Disk;
import devenv.platform.Host;
import devenv.testing.Sandbox;
import devenv.testing.Silence;
import devenv.text.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class ScriptsTest {
    @Property(seed = "1", tries = 500)
    void aLineIsSplitIntoTheWordsThatWereQuotedIntoIt(
            @ForAll("calls") List<List<String>> calls, @ForAll("joints") String joint) {
        String line = calls.stream()
                .map(words -> words.stream().map(word -> '"' + word + '"').collect(Collectors.joining("  ")))
                .collect(Collectors.joining(joint));

        assertThat(Call.split(line)).map(Call::words).isEqualTo(calls);
    }

    @Property(seed = "2", tries = 150)
    void anyManifestsAndScriptsGiveAProject(@ForAll("repositories") Map<String, String> files) {
        Path root = Sandbox.temporaryDirectory();
        try {
            files.forEach((name, text) -> Disk.write(root.resolve(name), text, Disk.READABLE));
            Host host = new Host(Map.of("HOME", root.toString()), root);
            var project = new ProjectReader(
                            LOADER.load(root, root, "", root),
                            LOADER.profiles(root),
                            new ProjectReader.Surroundings(host, new Silence(), (path, file) -> {}, path -> false))
                    .read();

            assertThat(project.servers()).isNotEmpty().map(App::name).doesNotHaveDuplicates();
        } finally {
            Disk.delete(root);
        }
    }

    private static final ConfigLoader LOADER = new ConfigLoader(
            new Host(Map.of("HOME", "target/no-home", "DEVENV_DATA_DIR", "target/no-home"), Sandbox.PROJECT),
            new Silence());

    @Provide
    Arbitrary<List<List<String>>> calls() {
        return Arbitraries.of("a", "a b", "--x=1", "a;b", "it's", "&&")
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .list()
                .ofMaxSize(3);
    }

    @Provide
    Arbitrary<String> joints() {
        return Arbitraries.of(" && ", ";", " | ", "\n", " & ");
    }

    @Provide
    Arbitrary<Map<String, String>> repositories() {
        Arbitrary<String> script = Arbitraries.of(
                        "npm run dev",
                        "npm run migrate --",
                        "run-p *",
                        "sh -c",
                        "concurrently",
                        "vite",
                        "node .",
                        "&&",
                        "'",
                        "yarn",
                        "--prefix a")
                .list()
                .ofMaxSize(4)
                .map(words -> String.join(" ", words));
        Arbitrary<String> manifest = Combinators.combine(script, script, Arbitraries.of("*", "**", "../*", "a", "."))
                .as((dev, migrate, members) -> Json.write(Json.object(
                        "name",
                        members,
                        "workspaces",
                        List.of(members),
                        "dependencies",
                        Map.of("a", "1", "*", "1"),
                        "scripts",
                        Map.of("dev", dev, "migrate", migrate))));
        Arbitrary<String> noise = Arbitraries.of(
                        "gem '",
                        "include ",
                        "':a'",
                        "a",
                        ":",
                        "\n",
                        "\t",
                        "run: run",
                        "$(A)",
                        "A=",
                        "[",
                        "django",
                        "{:",
                        "require ",
                        "<project>",
                        "=")
                .list()
                .ofMaxSize(8)
                .map(pieces -> String.join("", pieces));
        Arbitrary<String> names = Combinators.combine(
                        Arbitraries.of("", "a/", "b/a/", "1 x/"),
                        Arbitraries.of(
                                "package.json",
                                "package.json",
                                "Makefile",
                                "Gemfile",
                                "go.mod",
                                "main.go",
                                "settings.gradle",
                                "pom.xml",
                                "requirements.txt",
                                "manage.py",
                                "mix.exs",
                                "Procfile"))
                .as(String::concat);
        return Arbitraries.maps(names, Arbitraries.oneOf(manifest, noise)).ofMaxSize(6);
    }
}

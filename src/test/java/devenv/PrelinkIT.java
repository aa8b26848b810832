package devenv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import devenv.testing.Sandbox;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/** The build's rewriting of the jar changes no behaviour. */
class PrelinkIT {
    private static final String SAMPLE = """
            package sample;

            import java.util.*;
            import java.util.function.*;
            import java.util.stream.*;

            public class Sample {
                record Point(int x, double y, char c, boolean on, String name, int[] cells) {}
                record Empty() {}
                interface Greeter {
                    default Supplier<String> greeting(long times) { return () -> toString() + times; }
                }

                private int count;
                private Sample() {}
                private int add(int step) { return count += step; }

                public static void main(String[] arguments) {
                    Sample sample = ((Supplier<Sample>) Sample::new).get();
                    ((IntConsumer) sample::add).accept(2);
                    show(((BiFunction<Sample, Short, Object>) Sample::add).apply(sample, (short) 3));
                    show(((ToLongFunction<Character>) Character::charValue).applyAsLong('a'));
                    show(((ToIntFunction<Character>) Math::abs).applyAsInt('b'));
                    show(((ToDoubleFunction<List<Integer>>) list -> list.get(0)).applyAsDouble(List.of(7)));
                    show(((ToLongFunction<Optional<Integer>>) Optional::get).applyAsLong(Optional.of(8)));
                    show(Arrays.toString(Stream.of("a", "bc").map(String::length).toArray(Integer[]::new)));
                    show(new Greeter() { public String toString() { return "hi"; } }.greeting(1L << 40).get());

                    int[] cells = {1};
                    Point point = new Point(1, Double.NaN, 'c', true, null, cells);
                    for (Object other : Arrays.asList(
                            new Point(1, Double.NaN, 'c', true, null, cells),
                            new Point(1, Double.NaN, 'c', true, null, cells.clone()),
                            new Point(1, Double.NaN, 'c', true, "", cells),
                            new Point(2, Double.NaN, 'c', true, null, cells),
                            new Empty(),
                            null)) {
                        show(point.equals(other) + " " + new HashSet<>(List.of(point, new Empty())).contains(other));
                    }
                    show(new Point(0, 0.0, 'c', true, "", null).equals(new Point(0, -0.0, 'c', true, "", null)));
                }

                private static void show(Object value) { System.out.println(value); }
            }
            """;

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void aProgramPrintsTheSameBeforeAndAfter() throws Exception {
        var place = sandbox.cold()
                .at("sample")
                .with("BIN", System.getProperty("java.home") + "/bin")
                .with("ASM", String.join(":", jarOf(ClassReader.class), jarOf(Remapper.class), jarOf(ClassNode.class)))
                .with("PRELINK", Sandbox.PROJECT + "/packaging/Prelink.java");
        place.write("Sample.java", SAMPLE);
        place.sh("\"$BIN/javac\" -d classes Sample.java && \"$BIN/jar\" cf sample.jar -C classes .")
                .succeeds();
        String run = "\"$BIN/java\" -cp sample.jar sample.Sample";
        String before = place.sh(run).succeeds().out();
        Path jar = sandbox.path("sample/sample.jar");
        assertThat(unlinked(jar, "sample")).isNotEmpty();

        place.sh("\"$BIN/java\" -cp \"$ASM\" \"$PRELINK\" sample.jar sample").succeeds();

        assertThat(unlinked(jar, "sample")).isEmpty();
        assertThat(place.sh(run).succeeds().out()).isEqualTo(before).startsWith("5\n97\n98\n");
    }

    @Test
    void everyClassOfOursIsLinkedAndPassesVerification() throws Exception {
        Path jar = Sandbox.PROJECT.resolve("target/lib/devenv.jar");

        assertThat(unlinked(jar, "devenv")).isEmpty();
        try (var contents = FileSystems.newFileSystem(jar);
                var files = Files.walk(contents.getPath("devenv"))) {
            for (Path file : files.filter(PrelinkIT::isClass).toList()) {
                String name = file.toString().replaceFirst("\\.class$", "").replace('/', '.');
                // Reflection makes the JVM verify a class, without running its initialiser.
                Class.forName(name, false, getClass().getClassLoader()).getDeclaredMethods();
            }
        }
    }

    private static List<String> unlinked(Path jar, String directory) throws IOException {
        List<String> names = new ArrayList<>();
        try (var contents = FileSystems.newFileSystem(jar);
                var files = Files.walk(contents.getPath(directory))) {
            for (Path file : files.filter(PrelinkIT::isClass).toList()) {
                if (Files.readString(file, ISO_8859_1).contains("metafactory")) {
                    names.add(file.toString());
                }
            }
        }
        return names;
    }

    private static boolean isClass(Path file) {
        return file.toString().endsWith(".class");
    }

    private static String jarOf(Class<?> type) throws Exception {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI())
                .toString();
    }
}

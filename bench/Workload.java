import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes the repositories that are measured. */
final class Workload {
    private Workload() {}

    /** @param migrations a directory to copy; if empty, 170 are generated for each 2,000 files */
    static void repository(Rig rig, String name, int files, int commits, String migrations)
            throws IOException, InterruptedException {
        Path root = rig.root.resolve(name);
        Path directory = Files.createDirectories(root.resolve("db/migration"));
        for (int i = 1; migrations.isEmpty() && i <= files * 170 / 2000; i++) {
            Files.writeString(directory.resolve("V" + i + "__change.sql"), migration(i));
        }
        tree(root.resolve("src"), files, 2400);
        StringBuilder history = new StringBuilder();
        for (int i = 0; i < commits; i++) {
            history.append("commit refs/heads/main\ncommitter bench <bench@example.com> ")
                    .append(1_600_000_000 + i)
                    .append(" +0000\ndata 1\nx\n");
            history.append("M 644 inline counter\ndata <<END\n").append(i).append("\nEND\n");
        }
        Files.writeString(rig.root.resolve("history"), history);
        rig.sh(name, (migrations.isEmpty() ? "" : "cp -R '" + migrations + "'/. db/migration\n") + """
                git init -q -b main && git fast-import --quiet < ../history
                printf '.env\\nnode_modules/\\n.worktrees/\\n.worktree-registry.json\\n' > .gitignore
                printf 'PORT=3000\\nDATABASE_URL=\\nSITE=http://localhost:3000\\n' > .env.example
                printf '[migrate]\\nplaceholders = { %s = "%s" }\\n' "${PLACEHOLDER%%=*}" "${PLACEHOLDER#*=}" > devenv.toml
                git add -A && git commit -qm Project && git gc -q
                """);
    }

    static void tree(Path root, int files, int bytes) throws IOException {
        for (int i = 0; i < files; i++) {
            Path directory =
                    Files.createDirectories(root.resolve("package" + i / 50).resolve("part" + i / 10));
            Files.writeString(directory.resolve("file" + i + ".txt"), ("line " + i + "\n").repeat(bytes / 10));
        }
    }

    private static String migration(int number) {
        String table = "table_" + (number + 2) / 3;
        return switch (number % 3) {
            case 1 ->
                "CREATE TABLE " + table
                        + " (id bigserial PRIMARY KEY, name text NOT NULL, created timestamptz DEFAULT now());\n";
            case 2 -> "ALTER TABLE " + table + " ADD COLUMN amount numeric;\n";
            default -> "CREATE INDEX ON " + table + " (name);\n";
        };
    }
}

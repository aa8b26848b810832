package devenv.state;

import static java.util.Objects.requireNonNull;

import devenv.platform.Disk;
import devenv.platform.Reporter;
import devenv.text.Digest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code devenv/} directory in a repository's git directory. */
public final class RepositoryState {
    /** Who the repository is, and where it was last seen; together they tell a move from a copy. */
    public record Home(String id, String path) {
        public Home {
            requireNonNull(id);
            requireNonNull(path);
        }
    }

    /** Hashes of the commands that the user has approved. */
    public record Approvals(List<String> hashes) {
        public Approvals {
            requireNonNull(hashes);
        }
    }

    /** The process that runs a worktree's app. */
    public record Run(long pid, long startedAt, String token) {
        public Run {
            requireNonNull(token);
        }
    }

    /** Whether the user wants the hooks; absent until the first {@code up} has dealt with them. */
    public record HookChoice(boolean wanted) {}

    private final Path root;
    private final Reporter reporter;

    public RepositoryState(Path commonDirectory, Reporter reporter) {
        this.root = commonDirectory.resolve("devenv");
        this.reporter = reporter;
    }

    public Path root() {
        return root;
    }

    public StoredFile<Home> home() {
        return file("repository.json", Home.class);
    }

    /** Moves away what belongs to the repository that this one is a copy of. */
    public void setAsideAsCopy() {
        Path aside = root.resolve("copied").resolve(String.valueOf(System.currentTimeMillis()));
        // The repository's own file goes last, so that an interruption leaves the copy still known for one.
        Stream.of("worktrees", "journal", "trash", "run", "logs", "repository.json")
                .filter(name -> Disk.exists(root.resolve(name)))
                .forEach(name -> Disk.rename(root.resolve(name), aside.resolve(name)));
    }

    public boolean wasCopied() {
        return Disk.exists(root.resolve("copied"));
    }

    public StoredFile<WorktreeRecord> record(String id) {
        return file("worktrees/" + id + ".json", WorktreeRecord.class);
    }

    public WorktreeRecord save(WorktreeRecord record) {
        record(record.id()).write(record);
        return record;
    }

    public List<String> recordIds() {
        return names("worktrees");
    }

    public List<WorktreeRecord> records() {
        return recordIds().stream().flatMap(id -> record(id).read().stream()).toList();
    }

    public StoredFile<Intent> intent(String id) {
        return file("journal/" + id + ".json", Intent.class);
    }

    public void intend(String id, Intent.Operation operation, String detail) {
        intent(id).write(new Intent(id, operation, detail));
    }

    /** The worktrees on which an operation has begun and not ended. */
    public List<String> unfinished() {
        return names("journal");
    }

    public Path trashDirectory(String key) {
        return root.resolve("trash").resolve(key);
    }

    public StoredFile<TrashEntry> trashEntry(String key) {
        return file("trash/" + key + "/entry.json", TrashEntry.class);
    }

    public List<String> trashKeys() {
        return Disk.list(root.resolve("trash")).stream().map(Disk::name).toList();
    }

    /** Newest first. */
    public List<TrashEntry> trash() {
        return trashKeys().stream()
                .flatMap(key -> trashEntry(key).read().stream())
                .sorted(Comparator.comparingLong(TrashEntry::removedAt).reversed())
                .toList();
    }

    public StoredFile<Approvals> approvals() {
        return file("trust.json", Approvals.class);
    }

    public StoredFile<HookChoice> hookChoice() {
        return file("hooks.json", HookChoice.class);
    }

    public StoredFile<Run> run(String id) {
        return file("run/" + id + ".json", Run.class);
    }

    public Path log(String id) {
        return root.resolve("logs").resolve(id + ".log");
    }

    public void forget(String id) {
        run(id).delete();
        Disk.delete(log(id));
        record(id).delete();
    }

    /** Held for as long as a command changes one worktree. Take it before {@link #lockRepository}. */
    public Lock lockWorktree(String id, String verb) {
        return Lock.acquire(lockFile(Digest.of(id)), "devenv " + verb + " " + id, reporter);
    }

    public Optional<Lock> tryLockWorktree(String id, String verb) {
        return Lock.tryAcquire(lockFile(Digest.of(id)), "devenv " + verb + " " + id);
    }

    /** Held briefly, around changes to what worktrees share. */
    public Lock lockRepository(String purpose) {
        return Lock.acquire(lockFile("repository"), purpose, reporter);
    }

    private Path lockFile(String name) {
        Disk.createDirectory(root, Disk.PRIVATE_DIRECTORY);
        return root.resolve("locks").resolve(name);
    }

    private List<String> names(String directory) {
        List<String> names = new ArrayList<>();
        for (Path file : Disk.list(root.resolve(directory))) {
            String name = Disk.name(file);
            if (name.endsWith(".json")) {
                names.add(name.substring(0, name.length() - ".json".length()));
            }
        }
        return names;
    }

    private <T> StoredFile<T> file(String name, Class<T> type) {
        return new StoredFile<>(root.resolve(name), type, reporter);
    }
}

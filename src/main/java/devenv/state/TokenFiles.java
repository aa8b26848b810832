package devenv.state;

import devenv.platform.Disk;
import java.util.List;
import java.util.Optional;

/** One file for each worktree, by its token. They are in the data directory, so that they outlive a deleted repository. */
public final class TokenFiles<T> {
    private final UserState user;
    private final String directory;
    private final Class<T> type;

    public TokenFiles(UserState user, String directory, Class<T> type) {
        this.user = user;
        this.directory = directory;
        this.type = type;
    }

    public Optional<T> read(String token) {
        return file(token).read();
    }

    public void write(String token, T value) {
        if (!read(token).equals(Optional.of(value))) {
            Disk.createDirectory(user.root().resolve("state").resolve(directory), Disk.PRIVATE_DIRECTORY);
            file(token).write(value);
        }
    }

    public void delete(String token) {
        file(token).delete();
    }

    public List<String> tokens() {
        return Disk.list(user.root().resolve("state").resolve(directory)).stream()
                .map(Disk::name)
                .filter(name -> name.endsWith(".json"))
                .map(name -> name.substring(0, name.length() - ".json".length()))
                .toList();
    }

    private StoredFile<T> file(String token) {
        return user.file(directory + "/" + token, type);
    }
}

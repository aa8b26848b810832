package devenv.workspace;

import devenv.config.ConfigLoader;
import devenv.database.Catalog;
import devenv.database.Label;
import devenv.database.server.Server;
import devenv.database.server.Servers;
import devenv.error.Failure;
import devenv.git.Conversion;
import devenv.git.Refs;
import devenv.git.Repository;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.ports.PortRegistry;
import devenv.ports.PortRules;
import devenv.state.DatabaseRecord;
import devenv.state.Marker;
import devenv.state.RepositoryState;
import devenv.state.UserState;
import devenv.state.WorktreeRecord;
import devenv.text.Digest;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One repository and the user's state around it, for the length of one command. */
public final class Workspace implements AutoCloseable {
    private final Host host;
    private final Reporter reporter;
    private final Repository repository;
    private final RepositoryState state;
    private final UserState user;
    private final Settings settings;
    private final Map<String, Catalog> catalogs = new HashMap<>();

    private Workspace(Host host, Reporter reporter, Repository repository) {
        this.host = host;
        this.reporter = reporter;
        this.repository = repository;
        this.state = new RepositoryState(repository.commonDirectory(), reporter);
        this.user = new UserState(host, reporter);
        this.settings = new Settings(repository, new ConfigLoader(host, reporter), reporter);
    }

    public static Workspace open(Host host, Reporter reporter) {
        Host settled = Conversion.interruptedAt(host.directory())
                .map(root -> host.in(new Conversion(host, root, reporter).resume()))
                .orElse(host);
        Workspace workspace = new Workspace(settled, reporter, Repository.open(settled));
        Optional<Path> copiedAlong = new Relocation(workspace).repositoryCopiedAlong();
        if (copiedAlong.isPresent()) {
            // Opening the copy points its worktrees at it.
            open(settled.in(copiedAlong.get()), reporter).close();
            workspace = new Workspace(settled, reporter, Repository.open(settled));
        }
        new Relocation(workspace).reconcile();
        return workspace;
    }

    public Host host() {
        return host;
    }

    public Reporter reporter() {
        return reporter;
    }

    public Repository repository() {
        return repository;
    }

    public RepositoryState state() {
        return state;
    }

    public UserState user() {
        return user;
    }

    public Settings settings() {
        return settings;
    }

    public Checkouts checkouts() {
        return new Checkouts(this);
    }

    public Servers servers() {
        return new Servers(host, user, reporter);
    }

    public PortRegistry ports() {
        return new PortRegistry(user, new PortRules(host.system()), reporter);
    }

    /** Names the repository, and lists it among the user's, if that has not been done. */
    public String repositoryId() {
        String path = repository.commonDirectory().toString();
        String id = state.home()
                .read()
                .orElseGet(() -> state.lockRepository("naming the repository").during(() -> {
                    RepositoryState.Home home =
                            state.home().read().orElseGet(() -> new RepositoryState.Home(Digest.randomHex(16), path));
                    state.home().write(home);
                    return home;
                }))
                .id();
        if (!path.equals(user.repositories().get(id))) {
            user.updateRepositories(paths -> {
                paths.values().remove(path);
                paths.put(id, path);
            });
        }
        return id;
    }

    public Label labelOf(WorktreeRecord worktree, DatabaseRecord database) {
        return Label.of(user.machineId(), repositoryId(), worktree, database);
    }

    public void mark(Path adminDirectory, WorktreeRecord record) {
        List<String> bases = Stream.of(Refs.branchOf(record.origin().base()), settings.baseBranch())
                .distinct()
                .toList();
        new Marker(record.token(), record.id(), record.origin().start(), bases).put(adminDirectory);
    }

    /** Connects once, starting the server if need be. */
    public Catalog catalog(Server server) {
        synchronized (catalogs) {
            return catalogs.computeIfAbsent(server.id(), id -> new Catalog(server, reporter));
        }
    }

    public Catalog catalog(DatabaseRecord database) {
        return catalog(serverOf(database));
    }

    /** The configured server is preferred to its record, since its password may have changed. */
    public Server serverOf(DatabaseRecord database) {
        if (!Servers.isPrivate(database.server())) {
            try {
                Server configured = servers().configured(settings.main());
                if (configured.id().equals(database.server())) {
                    return configured;
                }
            } catch (Failure notConfiguredHere) {
                // A hook runs without the shell's variables, and the record has the address.
            }
        }
        return servers().withId(database.server());
    }

    /** Ends the database sessions; a later call opens new ones. */
    @Override
    public void close() {
        synchronized (catalogs) {
            catalogs.values().forEach(Catalog::close);
            catalogs.clear();
        }
    }
}

package devenv.watch;

import devenv.address.Kind;
import devenv.address.LocalPorts;
import devenv.address.Words;
import devenv.config.Key;
import devenv.database.sql.Endpoint;
import devenv.database.sql.SqlEngine;
import devenv.git.Git;
import devenv.platform.Host;
import devenv.project.Project;
import devenv.project.RedisUse;
import devenv.project.Use;
import devenv.report.Report;
import devenv.state.DatabaseRecord;
import devenv.state.WorktreeRecord;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Decides whose a port or a database is, as one worktree sees it. */
public final class Owners {
    /**
     * What listens at the other end of a connection on this machine.
     *
     * @param isNew whether it began to listen during the watch
     */
    record Server(Optional<Path> directory, String commandLine, boolean isNew) {}

    /** Servers that hold nothing which one checkout could spoil for another. */
    private static final Map<Integer, String> STATELESS = Map.of(
            25,
            "a mail server",
            587,
            "a mail server",
            1025,
            "a mail catcher",
            2525,
            "a mail catcher",
            53,
            "the name server",
            2375,
            "Docker",
            2376,
            "Docker",
            4317,
            "a collector of traces",
            4318,
            "a collector of traces");

    private static final List<String> PROXY_VARIABLES =
            List.of("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY", "DOCKER_HOST");

    private final Project project;
    private final WorktreeRecord record;
    private final Neighbours neighbours;
    private final NamedPorts named;
    private final Sources sources;
    private final Host host;
    private final int[] ephemeral;
    private final boolean forTests;
    private final String self;

    /** @param git at the worktree's root */
    public Owners(Project project, WorktreeRecord record, Neighbours neighbours, Git git, Host host, boolean forTests) {
        this.project = project;
        this.record = record;
        this.neighbours = neighbours;
        this.named = new NamedPorts(project, record, forTests);
        this.sources = new Sources(project, git, forTests);
        this.host = host;
        this.ephemeral = host.system().ephemeralPorts();
        this.forTests = forTests;
        this.self = record.identity().isMain() ? Verdict.MAIN : record.name();
    }

    boolean isReserved(int port) {
        return record.ports().named().containsValue(port);
    }

    boolean isEphemeral(int port) {
        return port >= ephemeral[0] && port <= ephemeral[1];
    }

    Verdict own(String account) {
        return Verdict.harmless(Report.Status.OWN, self, account);
    }

    Verdict ofListener(int port) {
        if (isReserved(port) || named.isDerived(port)) {
            return own("");
        }
        String fix = "add a name to [ports] extra, and give the process {{ ports.NAME }} under [env]";
        Optional<String> other = neighbours.reserving(port);
        if (other.isPresent()) {
            return shared(other.get(), "port", "which is " + other.get() + "'s", port, fix);
        }
        boolean written = project.all().stream()
                .flatMap(app -> app.settings().stream())
                .anyMatch(setting -> LocalPorts.served(setting) == port);
        return record.identity().isMain() || (isEphemeral(port) && !written)
                ? own(isEphemeral(port) ? "which the system chose" : "")
                : shared(Verdict.UNKNOWN, "port", "which is not reserved, so worktrees would collide", port, fix);
    }

    Verdict ofLocalServer(int port, Server server) {
        if (forTests && isDevelopmentRedis(port)) {
            return ofDevelopment(Kind.REDIS.id(), "REDIS_URL");
        }
        if (isReserved(port) || named.isDerived(port)) {
            return own(nameOfOwn(port));
        }
        Optional<String> checkout = server.directory().flatMap(neighbours::holding);
        Optional<String> known = ownerByPort(port);
        Optional<String> owner = known.filter(name -> !name.equals(Verdict.MAIN))
                .or(() -> checkout.filter(name -> !name.equals(self) && !isBuildTool(port, server)))
                .or(() -> known);
        if (owner.isPresent() && !STATELESS.containsKey(port)) {
            return ofServerOf(owner.get(), port);
        }
        Optional<String> harmless = Optional.ofNullable(STATELESS.get(port))
                .or(() -> Optional.of("a proxy").filter(any -> isProxy(port)))
                .or(() -> Optional.of("a build tool's daemon").filter(any -> isBuildTool(port, server)))
                .or(() -> Optional.of("which started during the watch, as a test's container does")
                        .filter(any -> server.isNew() && isEphemeral(port)));
        if (harmless.isPresent()) {
            return Verdict.harmless(Report.Status.UNKNOWN, Verdict.UNKNOWN, harmless.get());
        }
        if (checkout.isPresent() || record.identity().isMain()) {
            return own(checkout.isPresent() ? "which was started in this checkout" : "");
        }
        return ofServerOf(
                sources.of(String.valueOf(port)).filter(sources::mainHas).isPresent() ? Verdict.MAIN : Verdict.UNKNOWN,
                port);
    }

    /** Nothing for what is no database or the like, such as a web API. */
    Optional<Verdict> ofRemoteServer(int port) {
        return Optional.of(Verdict.MAIN)
                .filter(any -> named.kindOn(port).isPresent() && port != 80 && port != 443)
                .map(owner -> named.isDerived(port) ? own("") : ofServerOf(owner, port));
    }

    /** The checkout that a port is known to mean, whatever listens there. */
    Optional<String> ownerByPort(int port) {
        boolean mains = named.kindOn(port).isPresent()
                || project.byMainPort(project.root()).containsKey(port)
                || port == project.config().number(Key.PORTS_BASE);
        return neighbours.reserving(port).or(() -> Optional.of(Verdict.MAIN).filter(any -> mains));
    }

    /**
     * For one on the server that has the worktree's own.
     *
     * @param holdsData whether the server's maintenance database has tables
     */
    Verdict ofDatabase(Sessions.Database seen, BooleanSupplier holdsData) {
        String name = seen.name();
        String comment = seen.comment();
        Optional<DatabaseRecord> own = record.databasesInUse().stream()
                .filter(database -> database.name().equals(name))
                .findFirst();
        if (forTests && own.filter(database -> !database.isForTests()).isPresent()) {
            return ofDevelopment(seen.engine().id(), "DATABASE_URL");
        }
        if (name.equals(seen.engine() == SqlEngine.MYSQL ? "mysql" : Endpoint.MAINTENANCE)
                && own.isEmpty()
                && (forTests || !holdsData.getAsBoolean())) {
            return Verdict.harmless(
                    Report.Status.UNKNOWN,
                    Verdict.UNKNOWN,
                    "which all worktrees share; tools use it to create databases");
        }
        // A test runner names its databases after the one that it was given.
        if (record.owns(name)
                || (comment.isEmpty()
                        && record.databasesInUse().stream().anyMatch(database -> name.contains(database.name())))
                || own.isPresent()) {
            return own("");
        }
        String owner = neighbours.withTokenIn(comment).orElse(Verdict.UNKNOWN);
        return verdict(
                owner,
                seen.engine().id(),
                owner.equals(Verdict.UNKNOWN) ? "which is not this worktree's" : "which is " + owner + "'s",
                name,
                "take the database's name from DATABASE_URL",
                List.of());
    }

    private boolean isDevelopmentRedis(int port) {
        return record.ports().named().entrySet().stream()
                .anyMatch(held -> held.getValue() == port
                        && held.getKey().startsWith(WorktreeRecord.Ports.REDIS_PREFIX)
                        && !held.getKey().equals(RedisUse.FOR_TESTS));
    }

    private Verdict ofDevelopment(String kind, String variable) {
        return new Verdict(
                Report.Status.SHARED,
                self,
                kind,
                "which is for development, not for tests",
                "",
                "have the tests read " + variable + " as they are given it, and load no .env over it",
                List.of(),
                false);
    }

    private Verdict ofServerOf(String owner, int port) {
        if (owner.equals(self)) {
            return own("");
        }
        if (named.isDivided(port)) {
            return Verdict.harmless(
                    Report.Status.UNKNOWN,
                    Verdict.UNKNOWN,
                    "a shared server; a socket does not show whether the app keeps to its part under [env]");
        }
        Optional<Kind> kind = named.kindOn(port);
        boolean anApp = kind.isEmpty() && ownerByPort(port).isPresent();
        String account = owner.equals(Verdict.UNKNOWN)
                ? "which is not this worktree's"
                : owner.equals(Verdict.MAIN) && !anApp ? "which main uses too" : "which is " + owner + "'s";
        String fix = anApp
                ? "take the port from PORT"
                : kind.filter(Set.of(Kind.POSTGRESQL, Kind.MYSQL)::contains).isPresent()
                        ? "take the address from DATABASE_URL"
                        : kind.equals(Optional.of(Kind.REDIS))
                                ? "take the address from REDIS_URL in .env"
                                : "read the address from a variable, and give each worktree its own under [services] and [env]";
        String reported = kind.filter(Set.of(Kind.POSTGRESQL, Kind.MYSQL, Kind.REDIS)::contains)
                .map(Kind::id)
                .orElse("other");
        return shared(owner, reported, account, port, fix);
    }

    private Verdict shared(String owner, String kind, String account, int port, String fix) {
        return verdict(
                owner,
                kind,
                account,
                String.valueOf(port),
                fix,
                named.usesOn(port).filter(use -> !kind.equals("port")).toList());
    }

    /** @param uses the project's connections that lead there */
    private Verdict verdict(String owner, String kind, String account, String word, String fix, List<Use> uses) {
        List<String> names = kind.equals("other") ? List.of(word) : List.of(word, kind);
        Optional<Use> foreseen = uses.stream()
                .filter(use -> use.fate() == Use.Fate.SHARED || use.fate() == Use.Fate.ACCEPTED)
                .findFirst();
        boolean accepted = uses.stream().anyMatch(use -> use.fate() == Use.Fate.ACCEPTED)
                || project.all().stream()
                        .anyMatch(app -> !Collections.disjoint(app.config().list(Key.ISOLATION_SHARE), names));
        String source = foreseen.map(use -> use.connection().origin().source())
                .or(() -> sources.of(word).map(Sources.Line::place))
                .orElse("");
        return new Verdict(
                accepted ? Report.Status.ACCEPTED : Report.Status.SHARED,
                owner,
                kind,
                account,
                source,
                accepted ? "" : fix + ", or accept it with [isolation] share = [\"" + word + "\"]",
                names,
                foreseen.isPresent());
    }

    private String nameOfOwn(int port) {
        return record.ports().named().entrySet().stream()
                .filter(held -> held.getValue() == port)
                .map(held ->
                        "its own " + held.getKey().replaceFirst(":\\d+$", "").replaceFirst("^\\w+:", ""))
                .findFirst()
                .orElse("its own by [env]");
    }

    private boolean isProxy(int port) {
        return PROXY_VARIABLES.stream()
                .flatMap(name -> host.variable(name).stream())
                .anyMatch(value -> Words.of(value).contains(String.valueOf(port)));
    }

    private boolean isBuildTool(int port, Server server) {
        return isEphemeral(port) && server.commandLine().matches("(?s).*(Daemon|mvnd).*");
    }
}

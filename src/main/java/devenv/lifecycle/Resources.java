package devenv.lifecycle;

import devenv.environment.Addresses;
import devenv.platform.Host;
import devenv.platform.Reporter;
import devenv.project.Gap;
import devenv.project.Project;
import devenv.report.Report;
import devenv.report.Seen;
import devenv.resource.Ports;
import devenv.resource.Resource;
import devenv.resource.UsualPort;
import devenv.resource.database.ServerDatabases;
import devenv.resource.database.Snapshots;
import devenv.resource.docker.Compose;
import devenv.resource.docker.Containers;
import devenv.resource.redis.Redis;
import devenv.resource.sqlite.Sqlite;
import devenv.state.RecordWriter;
import devenv.state.RepositoryState;
import devenv.state.TrashEntry;
import devenv.state.WorktreeRecord;
import devenv.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every kind of resource, in the order in which a worktree gets them. They are given up in the reverse order. */
public final class Resources {

    private final ServerDatabases databases;

    private final Sqlite sqlite;
    private final UsualPort usualPort;
    private final Reporter reporter;
    private final RepositoryState state;
    private final List<Resource> all;

    public Resources(Workspace workspace) {
        Host host = workspace.host();
        reporter = workspace.reporter();
        Redis redis = new Redis(workspace.user(), workspace::repositoryId, host, reporter);
        databases = new ServerDatabases(workspace.databaseServers(), workspace.projects(), host, reporter);
        state = workspace.state();
        sqlite = new Sqlite(state, workspace.projects(), reporter);
        usualPort = new UsualPort(state, host, reporter);
        List<Resource> others = List.of(
                usualPort,
                redis,
                databases,
                sqlite,
                new Containers(workspace.user(), workspace::repositoryId, redis::containers, host, reporter),
                new Compose(workspace.user(), workspace::repositoryId, host, reporter));
        Ports ports = new Ports(workspace.ports(), workspace::repositoryId, others, reporter);
        all = Stream.concat(Stream.of(ports), others.stream()).toList();
    }

    public List<Resource> all() {
        return all;
    }

    /** For the {@code db} commands. */
    public ServerDatabases databases() {
        return databases;
    }

    public Sqlite sqlite() {
        return sqlite;
    }

    Snapshots snapshots(RecordWriter writer) {
        return new Snapshots(
                writer.record().id(), List.of(databases.snapshots(writer), sqlite.snapshots(writer)), reporter);
    }

    public UsualPort usualPort() {
        return usualPort;
    }

    void reserve(RecordWriter writer, Project project) {
        all.forEach(resource -> resource.reserve(writer, project));
    }

    /** A report, with what keeps any of them from starting just now, and what the app was seen to share. */
    public Report completing(Report report, WorktreeRecord record, Project project) {
        return Seen.addedTo(withObstacles(report, record, project), state.sightings(record.id()), project);
    }

    Report withObstacles(Report report, WorktreeRecord record, Project project) {
        List<Gap> gaps = new ArrayList<>(report.gaps());
        all.forEach(resource -> gaps.addAll(resource.gaps(record, project)));
        return new Report(report.apps(), report.isolation(), gaps);
    }

    public Addresses addresses(WorktreeRecord record) {
        Addresses addresses = new Addresses();
        all.forEach(resource -> resource.address(record, addresses));
        return addresses;
    }

    /** Whether the worktree's place, ports or servers have changed since its files were rendered. */
    public boolean haveMoved(WorktreeRecord record) {
        return !record.rendering().server().equals(addresses(record).fingerprint(record));
    }

    void wake(WorktreeRecord record) {
        all.forEach(resource -> resource.wake(record));
    }

    void start(WorktreeRecord record, Project project) {
        all.forEach(resource -> resource.start(record, project));
    }

    void finishTeardowns() {
        all.forEach(Resource::finishTeardowns);
    }

    List<Resource.Leftover> leftovers(Predicate<String> isGone) {
        return all.stream()
                .flatMap(resource -> resource.leftovers(isGone).stream())
                .toList();
    }

    void requireReachable(WorktreeRecord record) {
        all.forEach(resource -> resource.requireReachable(record));
    }

    void recover(RecordWriter writer) {
        all.forEach(resource -> resource.recover(writer));
    }

    void stop(WorktreeRecord record) {
        for (int i = all.size() - 1; i >= 0; i--) {
            all.get(i).stop(record);
        }
    }

    void trash(TrashEntry entry) {
        for (int i = all.size() - 1; i >= 0; i--) {
            all.get(i).trash(entry);
        }
    }

    WorktreeRecord restore(TrashEntry entry) {
        WorktreeRecord record = entry.record();
        for (Resource resource : all) {
            record = resource.restore(entry, record);
        }
        return record;
    }

    void free(TrashEntry entry) {
        all.forEach(resource -> resource.free(entry));
    }

    long size(TrashEntry entry) {
        return all.stream().mapToLong(resource -> resource.size(entry)).sum();
    }
}

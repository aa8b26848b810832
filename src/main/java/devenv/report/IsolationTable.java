package devenv.report;

import devenv.address.Address;
import devenv.address.Connection;
import devenv.address.Setting;
import devenv.config.Key;
import devenv.project.App;
import devenv.project.Exposure;
import devenv.project.Gap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The rows and gaps of a report, as each piece of state is judged. In the main checkout everything is its own. */
final class IsolationTable {
    private final boolean inMain;
    private final Map<String, Report.Isolation> rows = new LinkedHashMap<>();
    private final Set<Gap> gaps = new LinkedHashSet<>();

    IsolationTable(boolean inMain) {
        this.inMain = inMain;
    }

    List<Report.Isolation> rows() {
        return List.copyOf(rows.values());
    }

    List<Gap> gaps() {
        return List.copyOf(gaps);
    }

    void accepted(String kind, String place, String source) {
        rows.putIfAbsent(kind + place, new Report.Isolation(kind, Report.Status.ACCEPTED, place, source, null));
    }

    void expose(App app, Exposure exposure) {
        List<String> accepted = app.config().list(Key.ISOLATION_SHARE);
        boolean chosen = accepted.contains(exposure.kind()) || !Collections.disjoint(accepted, exposure.names());
        Report.Status status = inMain
                ? Report.Status.OWN
                : chosen ? Report.Status.ACCEPTED : exposure.certain() ? Report.Status.SHARED : Report.Status.UNKNOWN;
        boolean open = status == Report.Status.SHARED || status == Report.Status.UNKNOWN;
        rows.putIfAbsent(
                exposure.message(),
                new Report.Isolation(exposure.kind(), status, "", exposure.source(), open ? exposure.fix() : null));
        if (open) {
            String name = exposure.names().size() == 1 ? exposure.names().get(0) : exposure.kind();
            gaps.add(new Gap(
                    exposure.certain() ? Gap.Code.SHARED : Gap.Code.UNKNOWN,
                    exposure.message(),
                    exposure.fix(),
                    Wording.accepting(name),
                    exposure.kind()));
        }
    }

    void own(String kind, String place, String source) {
        rows.putIfAbsent(
                kind + (place.isEmpty() ? source : place),
                new Report.Isolation(kind, Report.Status.OWN, place, source, null));
    }

    void shared(String kind, Connection connection, String message, String advice) {
        Setting origin = connection.origin();
        Address address = connection.address();
        if (inMain) {
            own(kind, address.toString(), origin.source());
            return;
        }
        String name = origin.variable().isEmpty() ? connection.kind().id() : origin.variable();
        String fix = advice + ", or accept it with [isolation] share = [\"" + name + "\"]";
        // One server is one gap, however many keys and apps name it.
        String server = (address.isLocal() ? "" : address.host()) + ":"
                + (address.port() == 0 ? connection.kind().usualPort() : address.port());
        String identity = connection.kind().name()
                + server
                + (connection.kind().isDatabase() && !connection.isForTests() ? address.name() : "");
        boolean again = connection.isForTests()
                && rows.keySet().stream()
                        .anyMatch(known -> known.startsWith(connection.kind().name()));
        if (!again
                && rows.putIfAbsent(
                                identity,
                                new Report.Isolation(
                                        kind, Report.Status.SHARED, address.toString(), origin.source(), fix))
                        == null) {
            gaps.add(new Gap(
                    Gap.Code.SHARED,
                    message,
                    fix,
                    Wording.accepting(name),
                    connection.kind().isDatabase() ? "database" : kind));
        }
    }
}

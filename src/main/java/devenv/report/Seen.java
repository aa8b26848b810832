package devenv.report;

import devenv.config.Key;
import devenv.project.Gap;
import devenv.project.Project;
import devenv.state.Sighting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Adds to a report what watching has shown, which no reading of the files could. */
public final class Seen {
    private Seen() {}

    public static Report addedTo(Report report, List<Sighting> sightings, Project project) {
        List<Report.Isolation> rows = new ArrayList<>(report.isolation());
        List<Gap> gaps = new ArrayList<>(report.gaps());
        for (Sighting seen : sightings) {
            boolean accepted = project.all().stream()
                    .anyMatch(app -> !Collections.disjoint(app.config().list(Key.ISOLATION_SHARE), seen.names()));
            rows.add(new Report.Isolation(
                    seen.kind(),
                    accepted ? Report.Status.ACCEPTED : Report.Status.SHARED,
                    "",
                    seen.source(),
                    accepted ? null : seen.fix()));
            if (!accepted) {
                gaps.add(new Gap(Gap.Code.SHARED, seen.message(), seen.fix(), List.of(), seen.kind()));
            }
        }
        return new Report(
                report.apps(),
                rows.stream().distinct().toList(),
                gaps.stream().distinct().toList());
    }
}

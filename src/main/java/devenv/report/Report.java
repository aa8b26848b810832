package devenv.report;

import devenv.project.Gap;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What every command tells of a worktree: its apps, whose each piece of state is, and what keeps it from being ready. */
public record Report(List<AppSummary> apps, List<Isolation> isolation, List<Gap> gaps) {
    /**
     * One app, as reports show it.
     *
     * @param companion whether it is the front end of the app at the root, and no app in its own right
     */
    public record AppSummary(
            String name,
            String path,
            String profile,
            String packages,
            int port,
            String engine,
            @Nullable String migrator,
            @Nullable String migrate,
            @Nullable String dev,
            boolean companion) {}

    /** Whose one piece of state is. */
    public enum Status {
        OWN,
        SHARED,
        /** Shared, by the user's choice. */
        ACCEPTED,
        UNKNOWN;

        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * One piece of state, and whose it is.
     *
     * @param place where it is, for people; empty where the source says enough
     */
    public record Isolation(
            String kind,
            Status status,
            String place,
            String source,
            @Nullable String fix) {}

    /** For a worktree whose files cannot be read, or that has no environment. */
    public static Report of(Gap gap) {
        return new Report(List.of(), List.of(), List.of(gap));
    }

    public boolean ready() {
        return gaps.isEmpty();
    }
}

package devenv.git;

/** Whether a branch's work is in its base, and how that is known. */
public record MergeVerdict(boolean merged, String reason) {
    static MergeVerdict merged(String evidence) {
        return new MergeVerdict(true, evidence);
    }

    public static MergeVerdict notMerged(String reason) {
        return new MergeVerdict(false, reason);
    }
}

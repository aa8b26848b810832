package devenv.database.dump;

import devenv.platform.Reporter;
import devenv.text.Printable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;

/** Says how much of a file has been read: often on a terminal, and now and then in a log. */
final class Progress extends FilterInputStream {
    private static final long LINE_NANOS = Duration.ofSeconds(5).toNanos();
    private static final long STEP_BYTES = 1 << 18;

    private final long total;
    private final Reporter reporter;
    private long done;
    private long shown;
    private long lastLine = System.nanoTime();

    /** @param total 0 for a pipe */
    Progress(InputStream in, long total, Reporter reporter) {
        super(in);
        this.total = total;
        this.reporter = reporter;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        done += Math.max(count, 0);
        if (done - shown >= STEP_BYTES) {
            shown = done;
            String amount = total == 0 ? Printable.size(done) : done * 100 / total + "% of " + Printable.size(total);
            if (System.nanoTime() - lastLine > LINE_NANOS) {
                lastLine = System.nanoTime();
                reporter.progress("importing, past " + amount);
            }
            reporter.count(amount);
        }
        return count;
    }
}

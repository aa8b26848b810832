package devenv.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import devenv.error.Failure;
import devenv.platform.Disk;
import devenv.platform.Parents;
import devenv.platform.Reporter;
import devenv.platform.Task;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A lock on a file, which the system releases when its process dies. */
public final class Lock implements AutoCloseable {
    /** Closing any descriptor of a file drops the whole process's lock on it, so each is opened once. */
    private static final Set<Path> HELD_HERE = ConcurrentHashMap.newKeySet();
    /** Far past the holder's name, since Windows forbids reading a locked range. */
    private static final long LOCKED_BYTE = 1 << 20;

    private final Path file;
    private final FileChannel channel;
    private boolean signed;

    private Lock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Waits for the lock, and says for whom if that takes a moment. */
    public static Lock acquire(Path file, String purpose, Reporter reporter) {
        for (int attempt = 0; ; attempt++) {
            Optional<Lock> lock = tryAcquire(file, purpose);
            if (lock.isPresent()) {
                return lock.get();
            }
            if (attempt % 50 == 0) {
                Parents.refuseToWaitFor(holder(file));
            }
            if (attempt == 50) {
                reporter.progress("waiting for " + holder(file));
            }
            Task.pause(Duration.ofMillis(attempt < 50 ? 10 : 40));
        }
    }

    public static Optional<Lock> tryAcquire(Path file, String purpose) {
        if (!HELD_HERE.add(file)) {
            return Optional.empty();
        }
        try {
            Disk.createDirectories(Disk.parent(file));
            FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            Lock lock = new Lock(file, channel);
            FileLock held = channel.tryLock(LOCKED_BYTE, 1, false);
            if (held == null) {
                lock.close();
                return Optional.empty();
            }
            lock.sign("process " + ProcessHandle.current().pid() + " (" + purpose + ")");
            return Optional.of(lock);
        } catch (IOException cause) {
            HELD_HERE.remove(file);
            throw Disk.failure("lock", file, cause);
        } catch (Failure failure) {
            HELD_HERE.remove(file);
            throw failure;
        }
    }

    /** Does the work, and then releases the lock. */
    public <T> T during(Supplier<T> work) {
        try {
            return work.get();
        } finally {
            close();
        }
    }

    public void run(Runnable work) {
        during(() -> {
            work.run();
            return true;
        });
    }

    @Override
    public void close() {
        try (channel) {
            if (signed) {
                channel.truncate(0);
            }
        } catch (IOException cause) {
            throw Disk.failure("unlock", file, cause);
        } finally {
            HELD_HERE.remove(file);
        }
    }

    private void sign(String holder) {
        try {
            channel.write(ByteBuffer.wrap((holder + "\n").getBytes(UTF_8)), 0);
            signed = true;
        } catch (IOException fullDisk) {
            // The name is a courtesy, and freeing space needs this lock too.
        }
    }

    private static String holder(Path file) {
        Optional<String> name = HELD_HERE.contains(file) ? Optional.empty() : Disk.read(file);
        return name.flatMap(text -> text.lines().findFirst()).orElse("another devenv");
    }
}

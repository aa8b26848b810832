package devenv.platform;

import devenv.error.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Work on another thread, which never keeps the process alive and fails as if it had run here. */
public final class Task<T> {
    private final FutureTask<T> future;

    private Task(Supplier<T> work) {
        future = new FutureTask<>(work::get);
    }

    public static <T> Task<T> start(Supplier<T> work) {
        Task<T> task = new Task<>(work);
        Thread thread = new Thread(task.future);
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    public static Task<Boolean> run(Runnable work) {
        return start(() -> {
            work.run();
            return true;
        });
    }

    /** Maps the items on a few threads, keeping their order. Returns, or fails, only when all have ended. */
    public static <I, O> List<O> map(List<I> items, Function<I, O> mapping) {
        List<Task<O>> tasks = new ArrayList<>();
        items.forEach(item -> tasks.add(new Task<>(() -> mapping.apply(item))));
        int threads = Math.min(items.size(), Math.min(8, Runtime.getRuntime().availableProcessors() + 1));
        List<Task<Boolean>> workers = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            // A future runs once, so each worker takes whatever the others have not begun.
            workers.add(run(() -> tasks.forEach(task -> task.future.run())));
        }
        workers.forEach(Task::join);
        return tasks.stream().map(Task::join).toList();
    }

    public static void pause(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        }
    }

    /** Polls until the condition holds, and says whether it did in time. */
    public static boolean await(Duration limit, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > limit.toNanos()) {
                return false;
            }
            pause(Duration.ofMillis(20));
        }
        return true;
    }

    public T join() {
        try {
            return future.get();
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        } catch (ExecutionException failed) {
            throw failed.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(failed);
        }
    }

    /** Waits for the work to end, however it ends, and says whether it did in time. */
    public boolean endsWithin(Duration limit) {
        try {
            future.get(limit.toMillis(), TimeUnit.MILLISECONDS);
            return true;
        } catch (InterruptedException cause) {
            throw Failure.interrupted(cause);
        } catch (ExecutionException reportedByJoin) {
            return true;
        } catch (TimeoutException late) {
            return false;
        }
    }
}

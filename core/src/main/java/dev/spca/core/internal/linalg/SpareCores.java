package dev.spca.core.internal.linalg;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Shares a large step among the cores, for a thread that has the machine to itself. The parts are
 * the same with and without it, and so are the results.
 */
public final class SpareCores {
  private static final ThreadLocal<Boolean> ALLOWED = ThreadLocal.withInitial(() -> false);

  /** Waking a thread takes about as long as a tenth of so many multiplications. */
  private static final double LEAST_WORK = 2e6;

  private SpareCores() {}

  /** Lets this thread's steps use other cores from now on. A Flink task has none to spare. */
  public static void allow() {
    ALLOWED.set(true);
  }

  /**
   * Does independent parts, beginning with the last, and returns when all are done.
   *
   * @param work about how many multiplications they take together
   */
  static void forEach(int parts, double work, IntConsumer part) {
    boolean shared = work >= LEAST_WORK && ALLOWED.get();
    int threads = shared ? Math.min(parts, ForkJoinPool.getCommonPoolParallelism() + 1) : 1;
    AtomicInteger left = new AtomicInteger(parts);
    IntConsumer takeParts =
        thread -> {
          for (int next = left.decrementAndGet(); next >= 0; next = left.decrementAndGet()) {
            part.accept(next);
          }
        };
    if (threads > 1) {
      IntStream.range(0, threads).parallel().forEach(takeParts);
    } else {
      takeParts.accept(0);
    }
  }
}

package dev.spca.core.internal.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Shares a large step among the cores, for a thread that has the machine to itself. The parts are
 * the same with and without it, and so are the results.
 */
public final class SpareCores {
  private static final ThreadLocal<Boolean> ALLOWED = ThreadLocal.withInitial(() -> false);

  /** Waking a thread takes about as long as a tenth of so many multiplications. */
  static final double LEAST_WORK = 2e6;

  /** Independent parts, which are taken from the last to the first. */
  static final class Step {
    private final AtomicInteger left;
    private final IntConsumer part;
    private final List<ForkJoinTask<?>> helpers = new ArrayList<>();

    private Step(int parts, IntConsumer part) {
      this.part = part;
      left = new AtomicInteger(parts);
    }

    /** Does the parts that no core has taken yet, and waits for the others. */
    void finish() {
      try {
        takeParts();
      } finally {
        helpers.forEach(ForkJoinTask::quietlyJoin);
      }
      helpers.forEach(ForkJoinTask::join);
    }

    private void takeParts() {
      for (int next = left.decrementAndGet(); next >= 0; next = left.decrementAndGet()) {
        part.accept(next);
      }
    }
  }

  private SpareCores() {}

  /** Lets this thread's steps use other cores from now on. A Flink task has none to spare. */
  public static void allow() {
    ALLOWED.set(true);
  }

  static boolean areAllowed() {
    return ALLOWED.get();
  }

  /**
   * Hands a step to the spare cores, if there are any, and returns at once.
   *
   * @param work about how many multiplications its parts take together
   */
  static Step start(int parts, double work, IntConsumer part) {
    Step step = new Step(parts, part);
    boolean shared = work >= LEAST_WORK && areAllowed();
    for (int i = 0; shared && i < Math.min(parts, ForkJoinPool.getCommonPoolParallelism()); i++) {
      step.helpers.add(ForkJoinTask.adapt(step::takeParts).fork());
    }
    return step;
  }

  /** Does a step, and returns when all its parts are done. */
  static void forEach(int parts, double work, IntConsumer part) {
    start(parts, work, part).finish();
  }
}

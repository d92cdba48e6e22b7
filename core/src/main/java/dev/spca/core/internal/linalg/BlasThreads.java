package dev.spca.core.internal.linalg;

import static org.bytedeco.openblas.presets.openblas_nolapack.blas_get_num_threads;

import java.util.OptionalInt;
import org.bytedeco.openblas.global.openblas;
import org.nd4j.linalg.factory.Nd4j;

/**
 * How many threads BLAS runs on, which is one setting for the whole process. One thread is fastest
 * for products as small as ours, and its fixed order of summation makes results reproducible. But a
 * program that has loaded ND4J itself, or set the threads in its environment, keeps its choice.
 */
public final class BlasThreads {
  private static boolean loaded;
  private static boolean oneRequired;
  private static boolean ownProcess;

  private BlasThreads() {}

  /** Overrides any choice, as the command and Flink's operators do. It does not load ND4J. */
  public static synchronized void requireOne() {
    oneRequired = true;
    if (loaded) {
      set(1);
    }
  }

  /**
   * For a process that makes no ND4J array: it takes one thread, and never starts ND4J's runtime,
   * which takes a second.
   */
  public static synchronized void takeProcess() {
    ownProcess = true;
    requireOne();
  }

  /**
   * The threads to set once ND4J has loaded; empty if the program has made its choice through ND4J.
   * Ask before ND4J loads, since that sets a number too, whatever OPENBLAS_NUM_THREADS says.
   */
  private static OptionalInt wanted() {
    if (blas_get_num_threads() > 0) {
      return OptionalInt.empty();
    }
    String asked = variable("OPENBLAS_NUM_THREADS");
    if (asked.matches("[1-9]\\d{0,3}")) {
      return OptionalInt.of(Integer.parseInt(asked));
    }
    return variable("OMP_NUM_THREADS").isEmpty() && variable("ND4J_SKIP_BLAS_THREADS").isEmpty()
        ? OptionalInt.of(1)
        : OptionalInt.empty();
  }

  /** ND4J sets the threads as it starts, so it is started before they are set. */
  static synchronized void afterLoading() {
    OptionalInt wanted = wanted();
    if (!ownProcess) {
      Nd4j.factory().blas();
    }
    loaded = true;
    (oneRequired ? OptionalInt.of(1) : wanted).ifPresent(BlasThreads::set);
  }

  private static String variable(String name) {
    return System.getenv().getOrDefault(name, "").strip();
  }

  private static void set(int threads) {
    if (ownProcess) {
      openblas.blas_set_num_threads(threads);
    } else {
      Nd4j.factory().blas().setMaxThreads(threads);
    }
  }
}

package dev.spca.core.internal.linalg;

import static org.bytedeco.openblas.presets.openblas_nolapack.blas_get_num_threads;

import java.util.stream.Stream;
import org.nd4j.linalg.factory.Nd4j;

/**
 * How many threads BLAS runs on, which is one setting for the whole process. One thread is fastest
 * for products as small as ours, and its fixed order of summation makes results reproducible. But a
 * program that has loaded ND4J itself, or set the threads in its environment, keeps its choice.
 */
public final class BlasThreads {
  private static boolean loaded;
  private static boolean oneRequired;

  private BlasThreads() {}

  /** Overrides any choice, as the command and Flink's operators do. It does not load ND4J. */
  public static synchronized void requireOne() {
    oneRequired = true;
    if (loaded) {
      setOne();
    }
  }

  /** Whether the program has chosen. Ask before ND4J loads, since that sets a number too. */
  static boolean areChosen() {
    return blas_get_num_threads() > 0
        || Stream.of("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "ND4J_SKIP_BLAS_THREADS")
            .map(System::getenv)
            .anyMatch(value -> value != null && !value.isEmpty());
  }

  static synchronized void afterLoading(boolean chosen) {
    loaded = true;
    if (oneRequired || !chosen) {
      setOne();
    }
  }

  private static void setOne() {
    Nd4j.factory().blas().setMaxThreads(1);
  }
}

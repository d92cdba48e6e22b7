package dev.spca.core.internal.model;

import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * How much variance may be given up for fewer loadings. A loading is dropped when it is below a
 * share, the cut, of its component's largest; this finds the highest cut that meets the target.
 *
 * @param share of what as many dense components hold
 * @param automatic whether to keep loadings of half the largest, and components already sparse
 */
public record VarianceTarget(double share, boolean automatic) {
  /** Every significant loading is kept. */
  public static final VarianceTarget NONE = new VarianceTarget(1, false);

  public static final VarianceTarget AUTOMATIC = new VarianceTarget(0.9, true);

  private static final double HIGHEST_AUTOMATIC_CUT = 0.5;
  private static final int BISECTIONS = 7;

  /** A stream stays at its last cut while that keeps no more than this beyond the target. */
  private static final double SLACK = 0.01;

  /**
   * The target that settings stand for.
   *
   * @param keepVariance null for automatic
   * @param chosenOtherwise whether the user has set the sparsity in another way, to which the
   *     automatic target yields
   */
  public static VarianceTarget of(@Nullable Double keepVariance, boolean chosenOtherwise) {
    if (keepVariance != null) {
      return new VarianceTarget(keepVariance, false);
    }
    return chosenOtherwise ? NONE : AUTOMATIC;
  }

  double highestCut() {
    return share == 1 ? 0 : automatic ? HIGHEST_AUTOMATIC_CUT : 1;
  }

  /**
   * Bisects on the cut. If even no cut misses the target, that is the answer.
   *
   * @param first the trial at {@link #highestCut}, or at a cut that has served before
   */
  Trial search(Trial first, DoubleFunction<Trial> atCut) {
    boolean enough = first.kept() >= share;
    if (enough ? first.cut() == highestCut() || isMetNarrowly(first) : first.cut() == 0) {
      return first;
    }
    Trial other = atCut.apply(enough ? highestCut() : 0);
    if (enough == (other.kept() >= share)) {
      return other;
    }
    Trial low = enough ? first : other;
    double high = enough ? other.cut() : first.cut();
    for (int step = 0; step < BISECTIONS; step++) {
      Trial middle = atCut.apply((low.cut() + high) / 2);
      if (middle.kept() >= aim()) {
        low = middle;
      } else {
        high = middle.cut();
      }
    }
    return low;
  }

  boolean isMetNarrowly(Trial trial) {
    return trial.kept() >= share && trial.kept() <= share + SLACK;
  }

  /** Inside the slack, so that a stream's next model need not search again. */
  double aim() {
    return share + Math.min(SLACK / 2, (1 - share) / 20);
  }
}

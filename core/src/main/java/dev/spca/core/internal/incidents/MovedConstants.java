package dev.spca.core.internal.incidents;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;

/** Signals a feature that the model leaves out because it has never varied, and that now moves. */
final class MovedConstants implements Signal {
  static final Section SECTION = new Section("constants", 3);

  private final FrozenFeatures history;
  private int[] constants;

  /** {@code established} is whether the model has seen rows enough to know its constants. */
  MovedConstants(SparseModel model, boolean established, FrozenFeatures history) {
    this.history = history;
    double[] variances = model.detector().variances();
    constants = Vectors.where(variances.length, j -> established && variances[j] == 0);
  }

  @Override
  public double severity(Observation row) {
    for (int j : constants) {
      if (hasMoved(j, row.statistics())) {
        return PLAIN_FAULT;
      }
    }
    return 0;
  }

  @Override
  public void blame(Observation row, double level, double[] blame) {
    for (int j : constants) {
      blame[j] += hasMoved(j, row.statistics()) ? PLAIN_FAULT * PLAIN_FAULT * level : 0;
    }
  }

  @Override
  public void rearrange(int[] places) {
    int[] before = constants;
    constants = Vectors.where(places.length, j -> Arrays.binarySearch(before, places[j]) >= 0);
  }

  @Override
  public void use(RowStatistics next) {
    int[] before = constants;
    double[] variances = next.model().detector().variances();
    constants =
        Vectors.where(
            variances.length,
            j ->
                variances[j] == 0
                    && (Arrays.binarySearch(before, j) >= 0
                        || (history.isConstant(j) && !hasMoved(j, next))));
  }

  private boolean hasMoved(int j, RowStatistics statistics) {
    double value = statistics.center(j);
    return Math.abs(history.latest()[j] - value) > 1e-12 * Math.abs(value);
  }

  @Override
  public Section section() {
    return SECTION;
  }

  @Override
  public void writeTo(StateWriter out) {
    out.integers(constants);
  }

  @Override
  public void restore(StateReader in) {
    constants = in.integers();
  }
}

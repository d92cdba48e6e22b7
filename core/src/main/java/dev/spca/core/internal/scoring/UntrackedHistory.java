package dev.spca.core.internal.scoring;

import dev.spca.core.Breadth;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.ModelBuilder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The past of a wide model's two statistics of its untracked names, from which their limits are
 * read. Each gets a third of the alarm rate: in one sum with the tracked names, either would drown.
 */
public record UntrackedHistory(double[] means, double[] peaks) {
  /** The bins are those of a statistic of about this size. */
  private static final int USUAL = 50;

  private static final int STATISTICS = 3;

  public static UntrackedHistory empty() {
    return new UntrackedHistory(
        new double[AnomalyHistogram.BINS], new double[AnomalyHistogram.BINS]);
  }

  /** By what factor the worse of a row's two statistics exceeds its limit; 0 if neither does. */
  public static double excess(RowSplitter.Untracked row, Breadth model) {
    double worst =
        Math.max(
            row.mean() / model.meanLimit().orElse(Double.MAX_VALUE),
            row.peak() / model.peakLimit().orElse(Double.MAX_VALUE));
    return worst > 1 ? Math.min(worst, 1e100) : 0;
  }

  public void add(RowSplitter.Untracked row) {
    new AnomalyHistogram(USUAL, means).add(USUAL * row.mean());
    new AnomalyHistogram(USUAL, peaks).add(row.peak());
  }

  /** The same for a row in a burst, which may raise the limits only a little. */
  public void addCapped(RowSplitter.Untracked row, Breadth model) {
    new AnomalyHistogram(USUAL, means)
        .addCapped(USUAL * row.mean(), USUAL * model.meanLimit().orElseThrow());
    new AnomalyHistogram(USUAL, peaks).addCapped(row.peak(), model.peakLimit().orElseThrow());
  }

  /** Forgets evenly, until at most so many rows' weight is left, or what a limit needs. */
  public void shrinkTo(double rows, double alarmRate) {
    for (double[] counts : List.of(means, peaks)) {
      new AnomalyHistogram(USUAL, counts)
          .shrinkTo(Math.max(rows, AnomalyHistogram.rowsNeeded(alarmRate / STATISTICS)));
    }
  }

  /** A model with the limits that these rows give, if it is wide and they are enough. */
  public SparseModel limit(SparseModel model) {
    double rate = model.detector().alarmRate() / STATISTICS;
    Breadth old = model.breadth().orElse(null);
    if (old == null
        || old.untracked().isEmpty()
        || Vectors.sum(means) < AnomalyHistogram.rowsNeeded(rate) - 1e-6) {
      return model;
    }
    Breadth limited =
        new Breadth(
            old.namesSeen(),
            old.absentIsZero(),
            old.untracked(),
            old.means(),
            old.deviations(),
            OptionalDouble.of(new AnomalyHistogram(USUAL, means).exceededByShare(rate) / USUAL),
            OptionalDouble.of(new AnomalyHistogram(USUAL, peaks).exceededByShare(rate)));
    return ModelBuilder.from(model).breadth(Optional.of(limited)).build();
  }
}

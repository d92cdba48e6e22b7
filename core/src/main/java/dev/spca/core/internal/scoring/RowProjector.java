package dev.spca.core.internal.scoring;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.SeasonalBaseline;
import org.jspecify.annotations.Nullable;

/** Gives any row its coordinates along a model's components. For one thread at a time. */
public final class RowProjector {
  private final Transform transform;
  private final RowSplitter splitter;
  private final RowStatistics statistics;
  private final @Nullable SeasonalBaseline season;

  public RowProjector(SparseModel model) {
    transform = model.transform().orElse(Transform.NONE);
    splitter = new RowSplitter(model);
    statistics = new RowStatistics(model);
    season = model.season().map(baseline -> SeasonalBaseline.of(baseline, true)).orElse(null);
  }

  /**
   * None for a row at a time that the model's season does not know.
   *
   * @throws InvalidInputException if the model's transform does not take the row
   */
  public double[] scores(Row given) {
    Row transformed = given.transformed(transform);
    Row row =
        season == null || given.time() == Row.NO_TIME ? transformed : season.adjust(transformed);
    return row == null ? new double[0] : statistics.scores(splitter.split(row).tracked().values());
  }
}

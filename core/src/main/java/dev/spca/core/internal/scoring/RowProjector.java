package dev.spca.core.internal.scoring;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.Row;

/** Gives any row its coordinates along a model's components. For one thread at a time. */
public final class RowProjector {
  private final Transform transform;
  private final RowSplitter splitter;
  private final RowStatistics statistics;

  public RowProjector(SparseModel model) {
    transform = model.transform().orElse(Transform.NONE);
    splitter = new RowSplitter(model);
    statistics = new RowStatistics(model);
  }

  /** Throws {@link InvalidInputException} if the model's transform does not take the row. */
  public double[] scores(Row row) {
    return statistics.scores(splitter.split(row.transformed(transform)).tracked().values());
  }
}

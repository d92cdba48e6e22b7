package dev.spca.core.internal.online;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Row;
import org.jspecify.annotations.Nullable;

/**
 * A stream's rows that its learner has not had yet. They take one form if the stream is wide, and
 * another if not.
 */
sealed interface WaitingRows permits DenseBatch, WideBlock {
  void add(Row row, Settings settings);

  /** Whether they are enough to be learned, though no model is due. */
  boolean isFull(long rows, Settings settings, RowProcessor.Context context);

  /**
   * Gives them to a learner, which this makes or changes as they need, and returns that. They stay
   * here.
   */
  Learner teach(
      @Nullable Learner learner,
      @Nullable SparseModel start,
      long rows,
      RowProcessor.Context context);

  void clear();

  /** A learner that has had no row. */
  Learner emptyLearner(Settings settings);

  /** Roughly the heap that this takes. */
  long bytes();

  WaitingRows copy();
}

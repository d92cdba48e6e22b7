package dev.spca.core.internal.online;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The waiting rows of a stream that has a covariance of all its features, one after another. */
final class DenseBatch implements WaitingRows {
  private int width;
  private double[] values;
  private int count;

  DenseBatch(int width, double[] values) {
    this.width = width;
    this.values = values;
    count = values.length / Math.max(1, width);
  }

  @Override
  public void add(Row row, Settings settings) {
    int end = (count + 1) * width;
    if (end > values.length) {
      values =
          Arrays.copyOf(
              values,
              Math.max(end, Math.min(2 * values.length, settings.schedule().batchSize() * width)));
    }
    System.arraycopy(row.values(), 0, values, end - width, width);
    count++;
  }

  /** Adds features, which the rows so far lack. */
  void widen(int newWidth) {
    double[] wider = new double[count * newWidth];
    Arrays.fill(wider, Double.NaN);
    for (int i = 0; i < count; i++) {
      System.arraycopy(values, i * width, wider, i * newWidth, width);
    }
    values = wider;
    width = newWidth;
  }

  Stream<double[]> rows() {
    return IntStream.range(0, count)
        .mapToObj(i -> Arrays.copyOfRange(values, i * width, (i + 1) * width));
  }

  @Override
  public boolean isFull(long rows, Settings settings, RowProcessor.Context context) {
    return count >= settings.schedule().batchSize();
  }

  @Override
  public Learner teach(
      @Nullable Learner given,
      @Nullable SparseModel start,
      long rows,
      RowProcessor.Context context) {
    Settings settings = context.settings();
    ExactLearner learner =
        given != null
            ? (ExactLearner) given
            : start != null ? ExactLearner.after(start, settings) : emptyLearner(settings);
    if (learner.features() < width) {
      learner = learner.widened(width);
    }
    if (count > 0) {
      learner.learn(values, count, settings);
    }
    return learner;
  }

  @Override
  public void clear() {
    count = 0;
  }

  @Override
  public ExactLearner emptyLearner(Settings settings) {
    return ExactLearner.empty(settings, width);
  }

  @Override
  public long bytes() {
    return 8L * values.length;
  }

  @Override
  public DenseBatch copy() {
    return new DenseBatch(width, Arrays.copyOf(values, count * width));
  }

  void writeTo(StateWriter out) {
    out.doubles(values, count * width);
  }
}

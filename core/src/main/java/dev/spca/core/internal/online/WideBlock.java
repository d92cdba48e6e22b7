package dev.spca.core.internal.online;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.core.internal.wide.NamedRows;
import dev.spca.core.internal.wide.Sketch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The waiting rows of a wide stream, each with its own names. */
final class WideBlock implements WaitingRows {
  static final Section SECTION = new Section("wide rows", 3);

  /** The rows that may wait when the state budget is full. */
  private static final int FEW_ROWS = 64;

  private final boolean sparse;

  /**
   * The features of an exact learner that the stream has outgrown, until that has been converted.
   */
  private List<String> exactFeatures;

  private NamedRows rows = new NamedRows();
  private long learnerBytes;

  WideBlock(boolean sparse, List<String> exactFeatures) {
    this.sparse = sparse;
    this.exactFeatures = exactFeatures;
  }

  @Override
  public void add(Row row, Settings settings) {
    rows.add(row);
  }

  @Override
  public boolean isFull(long streamRows, Settings settings, RowProcessor.Context context) {
    return rows.isFull(streamRows - rows.size(), settings.schedule().halfLife())
        || (rows.size() >= FEW_ROWS && !context.hasRoom());
  }

  @Override
  public Learner teach(
      @Nullable Learner given,
      @Nullable SparseModel start,
      long streamRows,
      RowProcessor.Context context) {
    Settings settings = context.settings();
    Learner known = given == null && start != null ? ExactLearner.after(start, settings) : given;
    WideLearner learner =
        known instanceof ExactLearner exact
            ? new WideLearner(
                exact.toSketch(exactFeatures, sparse, streamRows - rows.size(), settings))
            : known == null ? emptyLearner(settings) : (WideLearner) known;
    if (rows.size() > 0) {
      learner.learn(rows, settings, context.hasRoom());
    }
    return learner;
  }

  /** Notes the learner that has had these rows. */
  void taught(Learner learner) {
    learnerBytes = learner.bytes();
    exactFeatures = List.of();
  }

  @Override
  public void clear() {
    rows = new NamedRows();
  }

  @Override
  public WideLearner emptyLearner(Settings settings) {
    return new WideLearner(new Sketch(sparse));
  }

  @Override
  public long bytes() {
    return rows.bytes();
  }

  long learnerBytes() {
    return learnerBytes;
  }

  @Override
  public WideBlock copy() {
    WideBlock copy = new WideBlock(sparse, exactFeatures);
    copy.rows = rows.copy();
    copy.learnerBytes = learnerBytes;
    return copy;
  }

  void writeTo(StateWriter out) {
    rows.writeTo(out.flag(sparse).names(exactFeatures).count(learnerBytes));
  }

  static WideBlock readFrom(StateReader in) {
    WideBlock block = new WideBlock(in.flag(), in.names());
    block.learnerBytes = in.count();
    block.rows = NamedRows.readFrom(in);
    return block;
  }
}

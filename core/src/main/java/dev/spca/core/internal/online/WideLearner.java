package dev.spca.core.internal.online;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.core.internal.wide.NamedRows;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.core.internal.wide.WideModels;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The learner of a stream that has more names than a covariance can hold. It keeps a {@link
 * Sketch}, and has an {@link ExactLearner} fit the tracked names. Its loss is that of {@link
 * RunningLoss}.
 */
final class WideLearner extends Learner {
  static final Section SECTION = new Section("wide learner", 3);

  private final Sketch sketch;
  private Loadings.Choices choices = Loadings.Choices.NONE;
  private long fittedRows;
  private int settingsHash;

  /** An orthonormal basis of the components in use, and the sum of their projection's entries. */
  private List<Map<String, Double>> basis = List.of();

  private double l1Norm;
  private double meanExplained;
  private double meanL1Norm;
  private double meanRegret;

  WideLearner(Sketch sketch) {
    this.sketch = sketch;
  }

  /** Without {@code room} the sketch takes no more names than it has. */
  void learn(NamedRows rows, Settings settings, boolean room) {
    double before = sketch.weight() * Math.pow(0.5, rows.size() / settings.schedule().halfLife());
    int mostNames = room || sketch.rows() == 0 ? Sketch.MOST_NAMES : sketch.names().size();
    double explained = sketch.learn(rows, settings.sketch(mostNames), basis);
    double keep = before / sketch.weight();
    meanExplained = keep * meanExplained + explained;
    meanL1Norm = keep * meanL1Norm + (1 - keep) * l1Norm;
  }

  @Override
  Optional<Fit> fit(
      Settings settings,
      List<String> unused,
      long rows,
      @Nullable SparseModel before,
      boolean mayFollow,
      @Nullable Matrix reference) {
    Sketch.Shape shape = settings.sketch(Sketch.MOST_NAMES);
    int[] slots = sketch.features(shape);
    if (slots.length == 0) {
      return Optional.empty();
    }
    RunningMoments tracked =
        RunningMoments.of(
            Vectors.gather(sketch.moments().means(), slots, 0),
            sketch.covariance(slots),
            sketch.effectiveRows());
    ExactLearner exact = ExactLearner.of(tracked, choices, settings.forTracked());
    List<String> features = sketch.names().names(slots);
    boolean hasPredecessor =
        before != null
            && before.components().stream()
                .allMatch(each -> each.loadings().keySet().stream().anyMatch(features::contains));
    return exact
        .fit(settings.forTracked(), features, rows, hasPredecessor ? before : null, mayFollow, null)
        .map(
            fit -> {
              choices = exact.choices();
              fittedRows = rows;
              settingsHash = settings.fitHash();
              return use(fit, slots, shape);
            });
  }

  private Fit use(Fit tracked, int[] slots, Sketch.Shape shape) {
    SparseModel model =
        sketch.isSparse()
            ? WideModels.allowingRareNames(tracked.model(), sketch.moments(), slots)
            : tracked.model();
    Matrix span = Subspaces.basis(tracked.loadings());
    basis =
        IntStream.range(0, span.columns())
            .mapToObj(k -> Components.named(model.features(), span.column(k)))
            .toList();
    l1Norm = RunningLoss.l1Norm(span.selectRows(span.nonZeroRows()));
    // The exact learner has charged no row, so its regret is the best that hindsight can do.
    meanRegret = meanLoss(model) + tracked.meanRegret();
    WideModels.Whole whole =
        new WideModels.Whole(
            sketch.namesSeen(),
            sketch.isSparse(),
            sketch.totalVariance(shape),
            Vectors.sum(sketch.worth(shape, span.columns())),
            sketch.names().names(),
            sketch.moments());
    return measured(WideModels.widen(model, whole));
  }

  /** Its rows need not have been learned for this. */
  @Override
  Optional<Fit> repeat(
      SparseModel model, Settings settings, long rows, @Nullable Matrix reference) {
    return repeats(settings, rows)
        ? Optional.of(measured(repeated(model, rows)))
        : Optional.empty();
  }

  /** Names that retire or fade may do so at any time, so then every model is fitted. */
  boolean repeats(Settings settings, long rows) {
    return fittedRows > 0
        && settingsHash == settings.fitHash()
        && settings.names().retireAfter() == Long.MAX_VALUE
        && settings.models().mayRepeat(rows, fittedRows);
  }

  private Fit measured(SparseModel model) {
    return new Fit(
        model,
        Components.loadings(model.features(), model.components()),
        sketch.weight(),
        meanLoss(model),
        meanRegret,
        OptionalDouble.empty());
  }

  private double meanLoss(SparseModel model) {
    return model.lambda() * meanL1Norm - meanExplained;
  }

  @Override
  long wildValues() {
    return sketch.wildValues();
  }

  @Override
  WideLearner borrow() {
    return copy();
  }

  @Override
  WideLearner withNewSolver(Settings settings) {
    WideLearner fresh = copy();
    fresh.choices = Loadings.Choices.NONE;
    return fresh;
  }

  @Override
  public long bytes() {
    return sketch.bytes();
  }

  @Override
  public WideLearner copy() {
    StateWriter out = new StateWriter(0);
    writeFields(out);
    return new WideLearner(sketch.copy()).readFields(out.reader());
  }

  @Override
  public byte[] toBytes() {
    return new StateWriter(bytes() - 80L * sketch.names().size())
        .section(SECTION, out -> writeFields(out.section(Sketch.SECTION, sketch::writeTo)))
        .finish();
  }

  static WideLearner readFrom(StateReader in) {
    return new WideLearner(in.section(Sketch.SECTION, Sketch::readFrom)).readFields(in);
  }

  private void writeFields(StateWriter out) {
    LastFit.write(choices, out);
    out.count(fittedRows)
        .integer(settingsHash)
        .number(l1Norm)
        .number(meanExplained)
        .number(meanL1Norm)
        .number(meanRegret);
    out.integer(basis.size());
    basis.forEach(out::weights);
  }

  private WideLearner readFields(StateReader in) {
    choices = LastFit.readChoices(in);
    fittedRows = in.count();
    settingsHash = in.integer();
    l1Norm = in.number();
    meanExplained = in.number();
    meanL1Norm = in.number();
    meanRegret = in.number();
    basis = in.list(in::weights);
    return this;
  }
}

package dev.spca.core.internal.online;

import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.Directions;
import dev.spca.core.internal.model.FactoredCovariance;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.model.Predecessor;
import dev.spca.core.internal.model.PrincipalAxes;
import dev.spca.core.internal.model.Warnings;
import dev.spca.core.internal.scoring.Detectors;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.core.internal.wide.Sketch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The learner of a stream that has a covariance of all its features: the moments, the method and
 * the loss.
 */
final class ExactLearner extends Learner {

  /** A starting model counts as at most this many rows, its covariance being only approximate. */
  private static final double MAX_PRIOR_ROWS = 5000;

  /** Up to this many rows the loadings are mostly chance, and a model owes nothing to the last. */
  private static final long SETTLED_ROWS = 256;

  private final RunningMoments moments;
  private final WildValues wildValues;
  private final RunningLoss loss;
  private final Method method;
  private LastFit last;

  private ExactLearner(
      RunningMoments moments, WildValues wildValues, RunningLoss loss, Method method) {
    this.moments = moments;
    this.wildValues = wildValues;
    this.loss = loss;
    this.method = method;
    last = LastFit.none(moments.features());
  }

  static ExactLearner empty(Settings settings, int features) {
    return on(new RunningMoments(features), settings);
  }

  /** A learner that carries on from a model fitted elsewhere. */
  static ExactLearner after(SparseModel model, Settings settings) {
    double rows =
        Math.min(
            Math.min(MAX_PRIOR_ROWS, (double) model.rows()),
            settings.schedule().halfLife() / Math.log(2));
    ExactLearner learner =
        on(RunningMoments.of(model.center(), ImpliedCovariance.of(model), rows), settings);
    Matrix loadings = Components.loadings(model.features(), model.components());
    Covariance covariance = learner.moments.covariance(settings.shape().standardize());
    learner.loss.use(loadings);
    learner.loss.backdate(covariance);
    if (learner.method instanceof OnlineT onlineT) {
      int batchSize = settings.schedule().batchSize();
      onlineT.startAt(loadings, covariance, rows / batchSize, batchSize);
    }
    return learner;
  }

  /** A learner that has only to fit a covariance, and stays with earlier choices if it can. */
  static ExactLearner of(RunningMoments moments, Loadings.Choices choices, Settings settings) {
    ExactLearner learner = on(moments, settings);
    learner.last = new LastFit(1, Matrix.zeros(moments.features(), 0), choices, FitConditions.NONE);
    return learner;
  }

  Loadings.Choices choices() {
    return last.choices();
  }

  /** This learner's history, as that of a stream whose features now are only some of its names. */
  Sketch toSketch(List<String> names, boolean sparse, long rows, Settings settings) {
    double[] weights = IntStream.range(0, features()).mapToDouble(moments::weight).toArray();
    return Sketch.of(
        sparse,
        names.subList(0, features()),
        weights,
        moments.means(),
        moments.covariance(false),
        rows,
        settings.sketch(Sketch.MOST_NAMES));
  }

  private static ExactLearner on(RunningMoments moments, Settings settings) {
    return new ExactLearner(
        moments,
        new WildValues(moments.features()),
        new RunningLoss(settings.shape().components()),
        method(settings, moments.features()));
  }

  private static Method method(Settings settings, int features) {
    return switch (settings.shape().algorithm()) {
      case ONLINE_P -> new OnlineP();
      case ONLINE_T -> new OnlineT(features, settings.shape().components());
    };
  }

  /** This learner's history, with further features after its own. It must not be used again. */
  ExactLearner widened(int size) {
    ExactLearner wider =
        new ExactLearner(
            moments.widened(size), wildValues.widened(size), loss, method.widened(size));
    wider.last =
        new LastFit(
            last.penaltyOverNoise(), Matrix.zeros(size, 0), last.choices(), FitConditions.NONE);
    return wider;
  }

  int features() {
    return moments.features();
  }

  /** Learns {@code count} rows, laid one after another, which are left as they are. */
  void learn(double[] rows, int count, Settings settings) {
    int size = moments.features();
    double[] clean = Block.scratchCopy(rows, 0, count, size);
    if (!settings.alarms().keepWild()) {
      wildValues.blank(clean, count, moments);
    }
    int batchSize = settings.schedule().batchSize();
    if (count <= batchSize || moments.isBorrowed()) {
      learnBatch(clean, count, settings);
      return;
    }
    double[] all = Arrays.copyOf(clean, count * size); // the first rows, held back for the guard
    for (int from = 0; from < count; from += batchSize) {
      int length = Math.min(batchSize, count - from);
      learnBatch(Block.scratchCopy(all, from, length, size), length, settings);
    }
  }

  private void learnBatch(double[] rows, int count, Settings settings) {
    Block block =
        moments.add(rows, count, settings.schedule().halfLife(), settings.shape().center());
    loss.charge(block, moments, moments.blockFactors(settings.shape().standardize()));
    if (!moments.isBorrowed()) {
      method.observe(block, moments, last, settings);
    }
  }

  @Override
  Optional<Fit> fit(
      Settings settings,
      List<String> features,
      long rows,
      @Nullable SparseModel before,
      boolean mayFollow,
      @Nullable Matrix reference) {
    return moments.whileConstant(
        () -> fitAnew(settings, features, rows, before, mayFollow, reference));
  }

  private Optional<Fit> fitAnew(
      Settings settings,
      List<String> features,
      long rows,
      @Nullable SparseModel before,
      boolean mayFollow,
      @Nullable Matrix reference) {
    long started = System.nanoTime();
    Settings.Shape shape = settings.shape();
    Covariance covariance =
        FactoredCovariance.ifThin(moments.forComponents(shape.standardize()), rows);
    double[] variances = covariance.diagonal();
    int components =
        Math.min(shape.components(), Vectors.where(variances.length, j -> variances[j] > 0).length);
    if (components == 0) {
      return Optional.empty();
    }
    double effectiveRows = moments.effectiveRows();
    Settings.Sparsity sparsity = settings.sparsity();
    double lambda =
        sparsity.lambda() == null
            ? Penalty.automatic(covariance, effectiveRows)
            : sparsity.lambda();
    Predecessor predecessor =
        before == null
            ? Predecessor.none(variances.length)
            : new Predecessor(
                Components.loadingsAmong(features, before), last.choices(), rows > SETTLED_ROWS);
    LoadingsSearch.Recipe recipe =
        sparsity.recipe(
            covariance, effectiveRows, rows > SETTLED_ROWS || !settings.models().hasShortSolves());
    Function<PrincipalAxes, LoadingsSearch> search =
        dense ->
            new LoadingsSearch(
                LoadingsSearch.Data.of(covariance, dense, effectiveRows, moments.coverage()),
                recipe,
                predecessor);
    PrincipalAxes axes = null;
    Loadings found = null;
    if (mayFollow && predecessor.settled()) {
      axes = PrincipalAxes.stepped(covariance, components, last.axes());
      found = search.apply(axes).fromPrevious(components).orElse(null);
    }
    // A wide stream's tracked names may have changed, and with them the places of its neighbours.
    SparseModel followed =
        found != null && before != null && before.features().equals(features) ? before : null;
    GradFps.Limits limits =
        (found == null ? settings : settings.models().withBriefSolve()).solving().limits();
    Method.Answer answer =
        method.answer(
            new Method.Problem(
                covariance, components, lambda, effectiveRows, limits, found != null),
            settings);
    if (axes == null || found == null) {
      axes = PrincipalAxes.following(covariance, components, last.axes());
      found = search.apply(axes).fromSubspace(answer.subspace());
    }
    Matrix loadings = found.matrix();
    Matrix projected = loadings.transposeTimes(covariance.times(loadings));
    double total = Vectors.sum(variances);
    List<Component> described =
        Components.describe(
            features, found, projected, Components.addedToSpan(loadings, projected), total);

    List<String> warnings = new ArrayList<>(found.warnings());
    warnings.addAll(Warnings.about(features, variances, described, shape.components()));
    double seconds = (System.nanoTime() - started) / 1e9;
    SparseModel model =
        ModelBuilder.of(shape.algorithm().toString(), rows, lambda)
            .features(features, moments.means(), moments.scales(shape.standardize()))
            .components(described)
            .solver(
                new SolverReport(
                    answer.status(),
                    answer.objective(),
                    OptionalDouble.of(answer.gap()),
                    answer.rounds(),
                    seconds))
            .detector(detector(followed, loadings, projected, settings))
            .warnings(warnings)
            .transform(settings.names().transform())
            .variance(axes, loadings, projected, total)
            .build();

    requireFinite(model);

    loss.use(loadings);
    double meanRegret = loss.meanLoss(lambda) + answer.hindsight();
    last =
        new LastFit(
            lambda / Penalty.noise(variances, effectiveRows),
            axes.vectors(),
            found.choices(),
            new FitConditions(
                rows, moments.deviations(), settings.fitHash(), moments.weight() * meanRegret));
    return Optional.of(
        measured(Directions.withPooledErrors(model), loadings, meanRegret, covariance, reference));
  }

  /**
   * {@code followed} is the model that these loadings were refined from, if there was no search.
   */
  private Detector detector(
      @Nullable SparseModel followed, Matrix loadings, Matrix projected, Settings settings) {
    Covariance covariance = moments.forAlarms(settings.shape().standardize());
    double rows = moments.effectiveRows();
    double rate = settings.alarms().rate();
    return followed == null
        ? Detectors.neighbours(covariance, loadings, projected, rows, rate)
        : Detectors.following(followed.detector(), covariance, loadings, projected, rows, rate);
  }

  @Override
  Optional<Fit> repeat(
      SparseModel model, Settings settings, long rows, @Nullable Matrix reference) {
    if (!last.conditions().holdAt(rows, moments, settings)) {
      return Optional.empty();
    }
    return Optional.of(
        measured(
            repeated(model, rows),
            Components.loadings(model.features(), model.components()),
            last.conditions().regret() / moments.weight(),
            moments.covariance(settings.shape().standardize()),
            reference));
  }

  private Fit measured(
      SparseModel model,
      Matrix loadings,
      double meanRegret,
      Covariance covariance,
      @Nullable Matrix reference) {
    double meanLoss = loss.meanLoss(model.lambda());
    OptionalDouble againstReference =
        reference == null
            ? OptionalDouble.empty()
            : OptionalDouble.of(
                meanLoss - RunningLoss.meanLoss(reference, covariance, model.lambda()));
    return new Fit(model, loadings, moments.weight(), meanLoss, meanRegret, againstReference);
  }

  /** A model that has overflowed could be neither published nor scored with. */
  private static void requireFinite(SparseModel model) {
    Detector detector = model.detector();
    Stream<double[]> numbers =
        Stream.of(
                Stream.of(
                    model.center(),
                    model.scale(),
                    detector.variances(),
                    new double[] {model.lambda(), model.keptVariance().orElse(0)}),
                Stream.of(detector.weights()),
                Stream.of(detector.scoreCovariance()),
                model.components().stream()
                    .map(each -> new double[] {each.variance(), each.explainedRatio()}))
            .flatMap(arrays -> arrays);
    if (!numbers.allMatch(Vectors::areFinite)) {
      throw new ArithmeticException("the model holds numbers that are not finite");
    }
  }

  @Override
  long wildValues() {
    return wildValues.count();
  }

  @Override
  public long bytes() {
    return bytes(method instanceof OnlineT, moments.features(), last.axes().columns());
  }

  /** Roughly the heap that a learner of so many features will take. */
  static long bytes(Settings settings, int features) {
    return bytes(
        settings.shape().algorithm() == OnlineAlgorithm.ONLINE_T,
        features,
        settings.shape().components() + PrincipalAxes.SPARE);
  }

  private static long bytes(boolean onlineT, long features, int axes) {
    long triangle = features * (features + 1) / 2;
    return Double.BYTES * (triangle * (onlineT ? 3 : 1) + (9 + 2L * axes) * features) + 8192;
  }

  @Override
  public ExactLearner copy() {
    return copy(false);
  }

  /**
   * A copy that shares the p×p matrices, but for the covariance once it learns rows. It can do that
   * once, though Online-T takes no step on them, and is valid until this learner changes.
   */
  @Override
  ExactLearner borrow() {
    return copy(true);
  }

  private ExactLearner copy(boolean borrow) {
    ExactLearner copy =
        new ExactLearner(moments.copy(borrow), wildValues.copy(), loss.copy(), method.copy(borrow));
    copy.last = last;
    return copy;
  }

  @Override
  ExactLearner withNewSolver(Settings settings) {
    return new ExactLearner(moments, wildValues, loss, method(settings, moments.features()));
  }

  /** The sections moments, wild values, loss, method and last fit. */
  @Override
  public byte[] toBytes() {
    return new StateWriter(bytes())
        .section(RunningMoments.SECTION, moments::writeTo)
        .section(WildValues.SECTION, wildValues::writeTo)
        .section(RunningLoss.SECTION, loss::writeTo)
        .section(
            Method.SECTION,
            out -> method.writeTo(out.integer(method instanceof OnlineT ? 'T' : 'P')))
        .section(LastFit.SECTION, last::writeTo)
        .finish();
  }

  static ExactLearner readFrom(StateReader in) {
    ExactLearner learner =
        new ExactLearner(
            in.section(RunningMoments.SECTION, RunningMoments::readFrom),
            in.section(WildValues.SECTION, WildValues::readFrom),
            in.section(RunningLoss.SECTION, RunningLoss::readFrom),
            in.section(Method.SECTION, ExactLearner::readMethod));
    if (in.version() >= 2) {
      learner.last = in.section(LastFit.SECTION, LastFit::readFrom);
    }

    return learner;
  }

  private static Method readMethod(StateReader in) {
    return in.integer() == 'T' ? OnlineT.readFrom(in) : OnlineP.readFrom(in);
  }
}

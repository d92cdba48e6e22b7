package dev.spca.core.internal.online;

import dev.spca.core.Detector;
import dev.spca.core.Incident;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Progress;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.incidents.IncidentNews;
import dev.spca.core.internal.incidents.IsolatedSpikes;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.SeasonalBaseline;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The small part of a stream's state, which sees every row: it scores the row with the model in
 * play, holds it until a mini-batch is full, and renews the model when one is due.
 *
 * <p>Mini-batches and models fall at fixed row counts, so what is learned depends on nothing but
 * the rows and their order.
 */
public final class RowProcessor {
  /** Where a stream's {@link Learner} is kept, and what it is measured against. */
  public interface Context {
    Settings settings();

    /** The learner, if the stream has had rows enough to take one. */
    @Nullable Learner learner();

    /** Called whenever the learner has changed. */
    void keep(Learner learner);

    /** The true loadings of these features, if they are known. */
    @Nullable Matrix reference(List<String> features);

    /** Whether a wide stream may take more memory. */
    default boolean hasRoom() {
      return true;
    }
  }

  /** Which rows to give a full score. */
  public enum Scores {
    NONE,
    /** Those that raise an alarm or are inside an incident. */
    ALARMS,
    ALL;

    boolean includes(boolean notable) {
      return this == ALL || (this == ALARMS && notable);
    }
  }

  private static final Section TRANSFORM = new Section("transform", 3);

  private static final Section PASSED = new Section("passed rows", 3);

  /** Those of the model in use, if the stream is wide. */
  private List<String> features;

  private Transform transform = Transform.NONE;
  private int firstFeatures;
  private @Nullable SeasonalBaseline season;

  /**
   * The rows that the schedule of models counts, and those that were neither judged nor learned.
   */
  private long rows;

  private long passed;
  private long skipped;
  private long spikes;
  private WaitingRows waiting;

  /** How often the mathematics has failed since the last good model. */
  private int failures;

  private @Nullable AlarmMonitor monitor;

  private RowProcessor(List<String> features) {
    this.features = features;
    firstFeatures = features.size();
    waiting = new DenseBatch(features.size(), new double[0]);
  }

  /** Stands in for a stream whose features are not known yet. It takes no rows. */
  public static RowProcessor unopened() {
    return new RowProcessor(List.of());
  }

  /** A new stream of these features. */
  public static RowProcessor of(List<String> features, Settings settings) {
    int components = settings.shape().components();
    if (features.size() < components) {
      throw new InvalidInputException(
          "%d components need at least as many features, and there are %d"
              .formatted(components, features.size()));
    }
    RowProcessor processor = new RowProcessor(features);
    processor.transform = settings.names().transform();
    Duration period = settings.schedule().season();
    processor.season = period.isZero() ? null : SeasonalBaseline.empty(period, features.size());
    return processor;
  }

  /** A new wide stream, whose rows each have their own names. */
  public static RowProcessor wide(boolean sparse, Settings settings) {
    if (!settings.schedule().season().isZero()) {
      throw new InvalidInputException(
          "--season takes neither sparse rows nor more features than are tracked");
    }
    RowProcessor processor = unopened();
    processor.transform = settings.names().transform();
    processor.waiting = new WideBlock(sparse, List.of());
    return processor;
  }

  /** A new stream that is scored by, and carries on from, a model fitted elsewhere. */
  public static RowProcessor after(SparseModel model, Settings settings) {
    StartingModel.requireSuits(model, settings);
    Detector detector = model.detector();
    RowProcessor processor =
        fixed(model.withDetector(detector.withLimits(settings.alarms().rate(), detector.limits())));
    processor.season =
        model.season().map(baseline -> SeasonalBaseline.of(baseline, false)).orElse(null);
    return processor;
  }

  /** A stream that is scored by a model, which stays as it is unless rows are learned. */
  public static RowProcessor fixed(SparseModel model) {
    RowProcessor processor = new RowProcessor(model.features());
    processor.monitor =
        new AlarmMonitor(ModelBuilder.from(model).season(Optional.empty()).build(), true);
    processor.season =
        model.season().map(baseline -> SeasonalBaseline.of(baseline, true)).orElse(null);
    processor.transform = model.transform().orElse(Transform.NONE);
    model
        .breadth()
        .ifPresent(
            breadth -> processor.waiting = new WideBlock(breadth.absentIsZero(), model.features()));
    return processor;
  }

  public List<String> features() {
    return features;
  }

  /** Gives the features other names, in the same order. */
  public void rename(List<String> names) {
    if (monitor != null) {
      monitor.rename(names.subList(0, monitor.model().features().size()));
    }
    features = names;
  }

  /** Whether the stream has a covariance of only some of its names, and so needs each row's own. */
  public boolean isWide() {
    return waiting instanceof WideBlock;
  }

  /** Whether it knows its features, or is wide. */
  public boolean isOpen() {
    return isWide() || !features.isEmpty();
  }

  /** Makes a stream wide that has outgrown a covariance of all its features. */
  public void becomeWide(boolean sparse, Settings settings) {
    WideBlock block = new WideBlock(sparse, features);
    ((DenseBatch) waiting).rows().forEach(row -> block.add(Row.of(row).named(features), settings));
    waiting = block;
    features = monitor == null ? List.of() : monitor.model().features();
  }

  public int failures() {
    return failures;
  }

  /** How many features the stream began with. Those that have joined since come after them. */
  public int firstFeatures() {
    return firstFeatures;
  }

  /**
   * Adds features, which the rows so far lack. The model in use ignores them, and the learner takes
   * them in with its next mini-batch.
   */
  public void addFeatures(List<String> names) {
    features = FeatureNames.shared(Stream.concat(features.stream(), names.stream()).toList());
    ((DenseBatch) waiting).widen(features.size());
  }

  public long rows() {
    return rows + passed;
  }

  /** The rows less those that were passed over. */
  public long judgedRows() {
    return rows;
  }

  /** Whether each row must have a time. */
  public boolean hasSeason() {
    return season != null;
  }

  /**
   * Counts a valid row, and judges it with the model in use.
   *
   * @throws InvalidInputException if the transform or the season does not take the row, which is
   *     then not counted
   */
  public Verdict judge(Row given, Scores wanted, Settings.Alarms settings) {
    Row raw = given.transformed(transform);
    Row row = season == null ? raw : season.adjust(raw);
    if (row == null) {
      return pass(wanted);
    }
    rows++;
    return monitor == null
        ? unjudged(row, wanted)
        : monitor.judge(row, raw, rows(), wanted, settings);
  }

  /** Counts a row that is neither to be judged nor learned. */
  public Verdict pass(Scores wanted) {
    passed++;
    interrupt();
    return unjudged(null, wanted);
  }

  /** Notes that the next row does not follow on from the last, so that a jump is no fault. */
  public void interrupt() {
    if (monitor != null) {
      monitor.incidents().interrupt();
    }
  }

  private Verdict unjudged(@Nullable Row row, Scores wanted) {
    Score score =
        wanted.includes(false)
            ? new Score(
                rows(),
                Optional.empty(),
                monitor == null ? OptionalDouble.empty() : monitor.limit(),
                false)
            : null;
    return new Verdict(row, false, score, IncidentNews.NONE, 0);
  }

  /**
   * Learns the row that was just judged.
   *
   * @return the model that is now in use, if the row made a new one due and any feature varies
   * @throws LearningFailedException if the mathematics fails; what the context throws is passed on
   */
  public @Nullable Estimate learn(Verdict verdict, Context context) {
    Settings settings = context.settings();
    Row row = verdict.row();
    if (row == null) {
      return null;
    }
    if (verdict.alarm() && settings.alarms().skipAlarmed()) {
      skipped++;
    } else {
      waiting.add(withoutSpike(row, verdict.isolatedAnomaly(), settings), settings);
    }
    boolean due = settings.models().next(rows - 1) == rows;
    boolean full = rows >= settings.fewestRows() && waiting.isFull(rows, settings, context);
    if (!due && !full) {
      return null;
    }
    Learner learner = context.learner();
    if (!full
        && learner instanceof WideLearner wide
        && wide.repeats(settings, rows)
        && openIncident().isEmpty()) {
      // A block costs a pass over all names, so it is not cut short for this.
      return published(renew(learner, context));
    }
    Estimate estimate;
    try {
      learner = waiting.teach(learner, model(), rows, context);
      estimate = due ? renew(learner, context) : null;
    } catch (RuntimeException e) {
      throw recover(e, learner, context);
    } finally {
      waiting.clear();
    }
    keep(learner, context);
    return published(estimate);
  }

  /** An estimate as others see it: it counts every row, and has the season. */
  private @Nullable Estimate published(@Nullable Estimate estimate) {
    if (estimate == null || (passed == 0 && season == null)) {
      return estimate;
    }
    SparseModel model =
        ModelBuilder.from(estimate.model())
            .rows(rows())
            .season(
                Optional.ofNullable(season).map(baseline -> baseline.toSeason(estimate.model())))
            .build();
    return new Estimate(model, estimate.progress(), estimate.repeated());
  }

  private void keep(Learner learner, Context context) {
    if (waiting instanceof WideBlock block && learner instanceof WideLearner) {
      block.taught(learner);
    }
    context.keep(learner);
  }

  private @Nullable SparseModel model() {
    return monitor == null ? null : monitor.model();
  }

  private Row withoutSpike(Row row, double anomaly, Settings settings) {
    if (monitor == null
        || isWide()
        || settings.alarms().keepWild()
        || !IsolatedSpikes.areRare(spikes, rows)) {
      return row;
    }
    double[] pulled = monitor.withoutSpike(row, anomaly);
    if (pulled == null) {
      return row;
    }
    spikes++;
    return row.with(pulled, null);
  }

  private @Nullable Estimate renew(Learner learner, Context context) {
    Settings settings = context.settings();
    Estimate estimate = repeat(learner, context);
    if (estimate == null) {
      estimate =
          estimate(
              learner,
              settings.models().whenDue(rows, isWide() ? 0 : features.size()),
              settings.models().mayFollow(rows),
              context);
    }
    if (estimate != null) {
      AlarmMonitor next = monitor != null ? monitor : new AlarmMonitor(estimate.model(), false);
      next.use(estimate.model(), settings.models().next(rows) - rows, firstFeatures);
      monitor = next;
      features = isWide() ? estimate.model().features() : features;
      failures = 0;
    }
    return estimate;
  }

  /** An incident may be a change that the next model must learn, even if no variance shows it. */
  private @Nullable Estimate repeat(Learner learner, Context context) {
    if (monitor == null || monitor.incidents().isOpen()) {
      return null;
    }
    return learner
        .repeat(monitor.model(), context.settings(), rows, reference(context))
        .map(fit -> withProgress(fit, null, true, learner, context))
        .orElse(null);
  }

  /** A first failure may be the solver's own. After a second, the rows so far are the cause. */
  private LearningFailedException recover(
      RuntimeException failure, @Nullable Learner learner, Context context) {
    if (++failures == 1 && learner != null) {
      keep(learner.withNewSolver(context.settings()), context);
      return new LearningFailedException(failure, "the last good model stays in use");
    }
    keep(waiting.emptyLearner(context.settings()), context);
    return new LearningFailedException(
        failure, "the last good model stays in use, and the next is learned from new rows alone");
  }

  /**
   * A model of every row so far, the short last mini-batch included. Looking changes nothing.
   *
   * @return null if there are too few rows, or no feature varies
   * @throws LearningFailedException if the mathematics fails
   */
  public @Nullable Estimate provisionalEstimate(Context context) {
    return estimateBeside(context, context.settings().models().whenIdle());
  }

  /**
   * The same at the end of the input, where no row waits for the solve, and a dense key with rows
   * enough may take about as long as a fit.
   */
  public @Nullable Estimate lastEstimate(Context context) {
    Settings settings = context.settings();
    return estimateBeside(
        context,
        isWide() || rows < features.size()
            ? settings.models().whenIdle()
            : settings.models().atTheEnd());
  }

  private @Nullable Estimate estimateBeside(Context context, Settings limits) {
    if (rows < context.settings().fewestRows() && monitor == null) {
      return null;
    }
    Learner learner = context.learner();
    try {
      Learner taught =
          waiting.teach(learner == null ? null : learner.borrow(), model(), rows, context);
      return published(estimate(taught, limits, false, context));
    } catch (RuntimeException e) {
      throw new LearningFailedException(e, "the last good model stays in use");
    }
  }

  /** Why {@link #provisionalEstimate} gives no model. */
  public String whyNoModel(Settings settings) {
    if (rows < settings.fewestRows() && passed > 0) {
      return "too few rows for a model: %d of %d were paused, or in the first day or week of a season"
          .formatted(passed, rows());
    }
    return rows < settings.fewestRows()
        ? "too few rows for a model: %d, and it takes %d".formatted(rows, settings.fewestRows())
        : "no model: none of the features has varied in %d rows".formatted(rows);
  }

  private @Nullable Matrix reference(Context context) {
    return isWide() ? null : context.reference(features);
  }

  private @Nullable Estimate estimate(
      Learner learner, Settings settings, boolean mayFollow, Context context) {
    SparseModel previous = model();
    return learner
        .fit(settings, features, rows, previous, mayFollow, reference(context))
        .map(fit -> withProgress(fit, previous, false, learner, context))
        .orElse(null);
  }

  private Estimate withProgress(
      Learner.Fit fit,
      @Nullable SparseModel previous,
      boolean repeated,
      Learner learner,
      Context context) {
    Matrix reference = reference(context);
    Progress progress =
        new Progress(
            fit.weight() * fit.meanLoss(),
            fit.weight() * fit.meanRegret(),
            fit.meanRegret(),
            previous == null ? 0 : Components.distance(fit.model(), previous),
            monitor == null ? 0 : monitor.alarms(),
            learner.wildValues() + spikes,
            skipped,
            reference == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(Subspaces.distance(fit.loadings(), reference)),
            fit.meanReferenceRegret().stream().map(mean -> fit.weight() * mean).findAny());
    return new Estimate(
        monitor == null
            ? fit.model()
            : monitor.limited(fit.model(), context.settings().alarms().rate(), firstFeatures),
        progress,
        repeated);
  }

  /** The open incident, as it stands. */
  public Optional<Incident> openIncident() {
    return monitor == null ? Optional.empty() : monitor.incidents().open(monitor.model());
  }

  /** Closes the open incident, if there is one, because the stream is being dropped. */
  public Optional<Incident> expireIncident() {
    return monitor == null
        ? Optional.empty()
        : monitor.incidents().close(monitor.model(), rows(), Incident.Reason.EXPIRED);
  }

  public RowProcessor copy() {
    RowProcessor copy = new RowProcessor(features);
    copy.firstFeatures = firstFeatures;
    copy.rows = rows;
    copy.passed = passed;
    copy.season = season == null ? null : season.copy();
    copy.spikes = spikes;
    copy.skipped = skipped;
    copy.failures = failures;
    copy.transform = transform;
    copy.waiting = waiting.copy();
    copy.monitor = monitor == null ? null : monitor.copy();
    return copy;
  }

  /** Roughly the heap that a stream takes after so many rows, with its learner once it has one. */
  public static long bytesAfter(long rows, int features, Settings settings) {
    long season = SeasonalBaseline.mostBytes(settings.schedule().season(), features);
    // The room for held rows doubles.
    return rows < settings.fewestRows()
        ? season + 200 + 8L * features * Long.highestOneBit(Math.max(0, 2 * rows - 1))
        : season
            + 10_200
            + (450 + 8L * settings.schedule().batchSize()) * features
            + ExactLearner.bytes(settings, features);
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200
        + waiting.bytes()
        + (season == null ? 0 : season.bytes())
        + (monitor == null ? 0 : 10_000 + 450L * features.size() + monitor.untrackedBytes());
  }

  /** The same for a wide stream, with its learner. */
  public long bytesWithLearner() {
    return bytes() + (waiting instanceof WideBlock block ? block.learnerBytes() : 0);
  }

  /**
   * {@code features[] · rows · skipped · pending[] · hasMonitor · monitor · failures ·
   * firstFeatures · spikes}, framed by {@link StateWriter}.
   */
  public byte[] toBytes() {
    StateWriter out = new StateWriter(bytes());
    out.names(features).count(rows).count(skipped);
    (waiting instanceof DenseBatch dense ? dense : new DenseBatch(0, new double[0])).writeTo(out);
    out.flag(monitor != null);
    if (monitor != null) {
      out.section(AlarmMonitor.SECTION, monitor::writeTo);
    }
    return out.integer(failures)
        .integer(firstFeatures)
        .count(spikes)
        .optionalSection(
            TRANSFORM,
            transform == Transform.NONE ? null : transform,
            (applied, part) -> part.text(applied.name()))
        .optionalSection(
            WideBlock.SECTION,
            waiting instanceof WideBlock block ? block : null,
            WideBlock::writeTo)
        .optionalSection(SeasonalBaseline.SECTION, season, SeasonalBaseline::writeTo)
        .section(PASSED, part -> part.count(passed))
        .finish();
  }

  public static RowProcessor fromBytes(byte[] bytes) {
    StateReader in = new StateReader(bytes);
    RowProcessor processor = new RowProcessor(in.names());
    processor.rows = in.count();
    processor.skipped = in.count();
    processor.waiting = new DenseBatch(processor.features.size(), in.doubles());
    processor.monitor =
        in.flag()
            ? in.section(
                AlarmMonitor.SECTION, part -> AlarmMonitor.readFrom(part, processor.features))
            : null;
    if (in.version() >= 2) {
      processor.failures = in.integer();
      processor.firstFeatures = in.integer();
      processor.spikes = in.count();
    }
    in.restore(TRANSFORM, part -> processor.transform = Transform.valueOf(part.text()));
    in.restore(WideBlock.SECTION, part -> processor.waiting = WideBlock.readFrom(part));
    in.restore(
        SeasonalBaseline.SECTION, part -> processor.season = SeasonalBaseline.readFrom(part));
    in.restore(PASSED, part -> processor.passed = part.count());
    in.requireEnd();
    return processor;
  }
}

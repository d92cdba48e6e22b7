package dev.spca.core.internal.online;

import dev.spca.core.Detector;
import dev.spca.core.Incident;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Progress;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.incidents.IsolatedSpikes;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The small half of a stream's state, which sees every row: it scores the row with the model in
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

  private static final double[] NO_ROWS = {};

  private List<String> features;
  private int firstFeatures;
  private long rows;
  private long skipped;
  private long spikes;
  private double[] pending = NO_ROWS;
  private int pendingRows;

  /** How often the mathematics has failed since the last good model. */
  private int failures;

  private @Nullable AlarmMonitor monitor;

  private RowProcessor(List<String> features) {
    this.features = features;
    firstFeatures = features.size();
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
    return new RowProcessor(features);
  }

  /** A new stream that is scored by, and carries on from, a model fitted elsewhere. */
  public static RowProcessor after(SparseModel model, Settings settings) {
    if (model.components().size() != settings.shape().components()) {
      throw new InvalidInputException(
          "the starting model has %d components, but components is %d"
              .formatted(model.components().size(), settings.shape().components()));
    }
    boolean standardized = Arrays.stream(model.scale()).anyMatch(scale -> scale != 1);
    if (standardized && !settings.shape().standardize()) {
      throw new InvalidInputException(
          "the starting model is standardized; set standardize here too");
    }
    if (!settings.shape().center() && Arrays.stream(model.center()).anyMatch(mean -> mean != 0)) {
      throw new InvalidInputException("the starting model is centred; leave centring on here too");
    }
    Detector detector = model.detector();
    return fixed(
        model.withDetector(detector.withLimits(settings.alarms().rate(), detector.limits())));
  }

  /** A stream that is scored by a model, which stays as it is unless rows are learned. */
  public static RowProcessor fixed(SparseModel model) {
    RowProcessor processor = new RowProcessor(model.features());
    processor.monitor = new AlarmMonitor(model, true);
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

  /** The loadings of the model in use, if there is one. */
  private @Nullable Matrix loadings() {
    return monitor == null ? null : Components.loadings(features, monitor.model().components());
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
    int before = features.size();
    features = FeatureNames.shared(Stream.concat(features.stream(), names.stream()).toList());
    double[] wider = new double[pendingRows * features.size()];
    Arrays.fill(wider, Double.NaN);
    for (int i = 0; i < pendingRows; i++) {
      System.arraycopy(pending, i * before, wider, i * features.size(), before);
    }
    pending = wider;
  }

  public long rows() {
    return rows;
  }

  /** Counts a valid row, and judges it with the model in use. */
  public Verdict judge(Row row, Scores wanted, Settings.Alarms settings) {
    rows++;
    if (monitor != null) {
      return monitor.judge(row, rows, wanted, settings);
    }
    Score unscored =
        wanted.includes(false)
            ? new Score(rows, Optional.empty(), OptionalDouble.empty(), false)
            : null;
    return new Verdict(row, false, unscored, null, null, 0);
  }

  /**
   * Learns the row that was just judged.
   *
   * @return the model that is now in use, if the row made a new one due and any feature varies
   * @throws LearningFailedException if the mathematics fails; what the context throws is passed on
   */
  public @Nullable Estimate learn(Verdict verdict, Context context) {
    Settings settings = context.settings();
    if (verdict.alarm() && settings.alarms().skipAlarmed()) {
      skipped++;
    } else {
      hold(withoutSpike(verdict, settings), settings.schedule().batchSize());
    }
    boolean due = settings.nextModel(rows - 1) == rows;
    if (!due && (pendingRows < settings.schedule().batchSize() || rows < settings.fewestRows())) {
      return null;
    }
    Learner learner = context.learner();
    Estimate estimate;
    try {
      learner = caughtUp(learner, settings);
      estimate = due ? renew(learner, context) : null;
    } catch (RuntimeException e) {
      throw recover(e, learner, context);
    } finally {
      pendingRows = 0;
    }
    context.keep(learner);
    return estimate;
  }

  private double[] withoutSpike(Verdict verdict, Settings settings) {
    double[] row = verdict.row().values();
    if (monitor == null || settings.alarms().keepWild() || !IsolatedSpikes.areRare(spikes, rows)) {
      return row;
    }
    double[] pulled = monitor.withoutSpike(verdict);
    if (pulled == null) {
      return row;
    }
    spikes++;
    return pulled;
  }

  private @Nullable Estimate renew(Learner learner, Context context) {
    Settings settings = context.settings();
    Estimate estimate = repeat(learner, context);
    if (estimate == null) {
      estimate =
          estimate(
              learner, settings.whenDue(rows, features.size()), settings.mayFollow(rows), context);
    }
    if (estimate != null) {
      AlarmMonitor next = monitor != null ? monitor : new AlarmMonitor(estimate.model(), false);
      next.use(estimate.model(), settings.nextModel(rows) - rows, firstFeatures);
      monitor = next;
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
        .repeat(monitor.model(), context.settings(), rows, context.reference(features))
        .map(fit -> withProgress(fit, null, true, learner, context))
        .orElse(null);
  }

  /** A first failure may be the solver's own. After a second, the rows so far are the cause. */
  private LearningFailedException recover(
      RuntimeException failure, @Nullable Learner learner, Context context) {
    if (++failures == 1 && learner != null) {
      context.keep(learner.withNewSolver(context.settings()));
      return new LearningFailedException(failure, "the last good model stays in use");
    }
    context.keep(Learner.empty(context.settings(), features.size()));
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
    if (rows < context.settings().fewestRows() && monitor == null) {
      return null;
    }
    Learner learner = context.learner();
    Settings settings = context.settings();
    try {
      return estimate(
          caughtUp(learner == null ? null : learner.borrow(), settings),
          settings.whenIdle(),
          false,
          context);
    } catch (RuntimeException e) {
      throw new LearningFailedException(e, "the last good model stays in use");
    }
  }

  /** Why {@link #provisionalEstimate} gives no model. */
  public String whyNoModel(Settings settings) {
    return rows < settings.fewestRows()
        ? "too few rows for a model: %d, and it takes %d".formatted(rows, settings.fewestRows())
        : "no model: none of the features has varied in %d rows".formatted(rows);
  }

  private void hold(double[] row, int batchSize) {
    int end = (pendingRows + 1) * row.length;
    if (end > pending.length) {
      pending =
          Arrays.copyOf(
              pending, Math.max(end, Math.min(2 * pending.length, batchSize * row.length)));
    }
    System.arraycopy(row, 0, pending, end - row.length, row.length);
    pendingRows++;
  }

  private Learner caughtUp(@Nullable Learner existing, Settings settings) {
    Learner learner = existing;
    if (learner == null) {
      learner =
          monitor == null
              ? Learner.empty(settings, features.size())
              : Learner.after(monitor.model(), settings);
    }
    if (learner.features() < features.size()) {
      learner = learner.widened(features.size());
    }
    if (pendingRows > 0) {
      learner.learn(pending, pendingRows, settings);
    }
    return learner;
  }

  private @Nullable Estimate estimate(
      Learner learner, Settings settings, boolean mayFollow, Context context) {
    Matrix previous = loadings();
    return learner
        .fit(settings, features, rows, previous, mayFollow, context.reference(features))
        .map(fit -> withProgress(fit, previous, false, learner, context))
        .orElse(null);
  }

  private Estimate withProgress(
      Learner.Fit fit,
      @Nullable Matrix previous,
      boolean repeated,
      Learner learner,
      Context context) {
    Matrix reference = context.reference(features);
    Progress progress =
        new Progress(
            fit.weight() * fit.meanLoss(),
            fit.weight() * fit.meanRegret(),
            fit.meanRegret(),
            previous == null ? 0 : Subspaces.distance(fit.loadings(), previous),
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
        : monitor.incidents().close(monitor.model(), rows, Incident.Reason.EXPIRED);
  }

  public RowProcessor copy() {
    RowProcessor copy = new RowProcessor(features);
    copy.firstFeatures = firstFeatures;
    copy.rows = rows;
    copy.spikes = spikes;
    copy.skipped = skipped;
    copy.failures = failures;
    copy.pending = pending.clone();
    copy.pendingRows = pendingRows;
    copy.monitor = monitor == null ? null : monitor.copy();
    return copy;
  }

  /** Roughly the heap that a stream takes after so many rows, with its learner once it has one. */
  public static long bytesAfter(long rows, int features, Settings settings) {
    // The room for held rows doubles.
    return rows < settings.fewestRows()
        ? 200 + 8L * features * Long.highestOneBit(Math.max(0, 2 * rows - 1))
        : 10_200
            + (350 + 8L * settings.schedule().batchSize()) * features
            + Learner.bytes(settings, features);
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200 + 8L * pending.length + (monitor == null ? 0 : 10_000 + 350L * features.size());
  }

  /**
   * {@code features[] · rows · skipped · pending[] · hasMonitor · monitor · failures ·
   * firstFeatures · spikes}, framed by {@link StateWriter}.
   */
  public byte[] toBytes() {
    StateWriter out = new StateWriter(bytes());
    out.names(features).count(rows).count(skipped).doubles(pending, pendingRows * features.size());
    out.flag(monitor != null);
    if (monitor != null) {
      out.section(AlarmMonitor.SECTION, monitor::writeTo);
    }
    return out.integer(failures).integer(firstFeatures).count(spikes).finish();
  }

  public static RowProcessor fromBytes(byte[] bytes) {
    StateReader in = new StateReader(bytes);
    RowProcessor processor = new RowProcessor(in.names());
    processor.rows = in.count();
    processor.skipped = in.count();
    processor.pending = in.doubles();
    processor.pendingRows = processor.pending.length / Math.max(1, processor.features.size());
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
    in.requireEnd();
    return processor;
  }
}

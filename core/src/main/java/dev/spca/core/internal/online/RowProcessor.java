package dev.spca.core.internal.online;

import dev.spca.core.Detector;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Progress;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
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
    ALARMS,
    ALL
  }

  private static final double[] NO_ROWS = {};

  private final List<String> features;
  private long rows;
  private long skipped;
  private double[] pending = NO_ROWS;
  private int pendingRows;
  private @Nullable AlarmMonitor monitor;

  private RowProcessor(List<String> features) {
    this.features = features;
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
    processor.monitor = new AlarmMonitor(model);
    return processor;
  }

  public List<String> features() {
    return features;
  }

  public long rows() {
    return rows;
  }

  /**
   * Counts a valid row, and scores it with the model in use.
   *
   * @return the row's score, if it is wanted
   */
  public @Nullable Score score(double[] row, Scores wanted, Settings settings) {
    rows++;
    boolean alarm = monitor != null && monitor.raisesAlarm(row, settings.alarms());
    if (wanted == Scores.NONE || (wanted == Scores.ALARMS && !alarm)) {
      return null;
    }
    return monitor == null
        ? new Score(rows, Optional.empty(), OptionalDouble.empty(), false)
        : monitor.describe(row, rows, alarm);
  }

  /**
   * Learns the row that was just scored.
   *
   * @param alarm whether it raised an alarm
   * @return the model that is now in use, if the row made a new one due and any feature varies
   */
  public @Nullable Estimate learn(double[] row, boolean alarm, Context context) {
    Settings settings = context.settings();
    if (alarm && settings.alarms().skipAlarmed()) {
      skipped++;
    } else {
      hold(row, settings.schedule().batchSize());
      if (pendingRows >= settings.schedule().batchSize() && rows >= settings.fewestRows()) {
        context.keep(caughtUp(context.learner(), settings));
        pendingRows = 0;
      }
    }
    return settings.nextModel(rows - 1) == rows ? renew(context) : null;
  }

  private @Nullable Estimate renew(Context context) {
    Settings settings = context.settings();
    Learner learner = caughtUp(context.learner(), settings);
    pendingRows = 0;
    Estimate estimate = estimate(learner, settings.whenDue(rows, features.size()), context);
    context.keep(learner);
    if (estimate != null) {
      if (monitor == null) {
        monitor = new AlarmMonitor(estimate.model());
      }
      monitor.play(estimate.model(), settings.nextModel(rows) - rows);
    }
    return estimate;
  }

  /**
   * A model of every row so far, the short last mini-batch included. It is fitted on a copy, so
   * that looking changes nothing.
   *
   * @return null if there are too few rows, or no feature varies
   */
  public @Nullable Estimate provisionalEstimate(Context context) {
    if (rows < context.settings().fewestRows() && monitor == null) {
      return null;
    }
    Learner learner = context.learner();
    Settings settings = context.settings();
    return estimate(
        caughtUp(learner == null ? null : learner.copy(), settings), settings.whenIdle(), context);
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
    if (pendingRows > 0) {
      learner.learn(pending, pendingRows, settings);
    }
    return learner;
  }

  private @Nullable Estimate estimate(Learner learner, Settings settings, Context context) {
    Matrix previous =
        monitor == null ? null : Components.loadings(features, monitor.model().components());
    Matrix reference = context.reference(features);
    Learner.Fit fit = learner.fit(settings, features, rows, previous, reference).orElse(null);
    if (fit == null) {
      return null;
    }
    Progress progress =
        new Progress(
            fit.weight() * fit.meanLoss(),
            fit.weight() * fit.meanRegret(),
            fit.meanRegret(),
            previous == null ? 0 : Subspaces.distance(fit.loadings(), previous),
            alarms(),
            learner.wildValues(),
            skipped,
            reference == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(Subspaces.distance(fit.loadings(), reference)),
            fit.meanReferenceRegret().stream().map(mean -> fit.weight() * mean).findAny());
    return new Estimate(
        monitor == null ? fit.model() : monitor.limited(fit.model(), settings.alarms().rate()),
        progress);
  }

  /** How many rows have raised an alarm. */
  public long alarms() {
    return monitor == null ? 0 : monitor.alarms();
  }

  public RowProcessor copy() {
    RowProcessor copy = new RowProcessor(features);
    copy.rows = rows;
    copy.skipped = skipped;
    copy.pending = pending.clone();
    copy.pendingRows = pendingRows;
    copy.monitor = monitor == null ? null : monitor.copy();
    return copy;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200 + 8L * pending.length + (monitor == null ? 0 : 6000 + 200L * features.size());
  }

  /**
   * {@code features[] · rows · skipped · pending[] · hasMonitor · monitor}, framed by {@link
   * StateWriter}.
   */
  public byte[] toBytes() {
    StateWriter out = new StateWriter(bytes());
    out.names(features).count(rows).count(skipped).doubles(pending, pendingRows * features.size());
    out.flag(monitor != null);
    if (monitor != null) {
      monitor.writeTo(out);
    }
    return out.finish();
  }

  public static RowProcessor fromBytes(byte[] bytes) {
    StateReader in = new StateReader(bytes);
    RowProcessor processor = new RowProcessor(in.names());
    processor.rows = in.count();
    processor.skipped = in.count();
    processor.pending = in.doubles();
    processor.pendingRows = processor.pending.length / processor.features.size();
    processor.monitor = in.flag() ? AlarmMonitor.readFrom(in, processor.features) : null;
    return processor;
  }
}

package dev.spca.core.internal.online;

import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.incidents.IncidentMonitor;
import dev.spca.core.internal.incidents.IsolatedSpikes;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.scoring.AlarmRule;
import dev.spca.core.internal.scoring.AnomalyHistogram;
import dev.spca.core.internal.scoring.RowStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows with the model in use, raises alarms, and learns the alarm limits from past scores.
 * It hands each row, and each new model, on to the stream's {@link IncidentMonitor}.
 */
final class AlarmMonitor {
  /** More flagged rows than this among the last ten or so are a fault, and not chance. */
  private static final double BY_CHANCE = 2.5;

  private static final double FADING = 0.9;

  private final IncidentMonitor incidents;
  private AnomalyHistogram history;
  private SparseModel model;
  private OptionalDouble limit;
  private @Nullable RowStatistics statistics;
  private double recentlyFlagged;
  private long streak;
  private long alarms;

  /** The latest row's anomaly, or 0 if an incident was open before it. It is not stored. */
  private double isolatedAnomaly;

  /** {@code established} is whether the model was fitted elsewhere, and so is not a first try. */
  AlarmMonitor(SparseModel model, boolean established) {
    this(
        model,
        new AnomalyHistogram(model.features().size()),
        new IncidentMonitor(model, established));
  }

  private AlarmMonitor(SparseModel model, AnomalyHistogram history, IncidentMonitor incidents) {
    this.incidents = incidents;
    this.model = model;
    this.history = history;
    limit = model.detector().limit();
  }

  SparseModel model() {
    return model;
  }

  IncidentMonitor incidents() {
    return incidents;
  }

  long alarms() {
    return alarms;
  }

  /** Whether a row raises an alarm. Values after those of the model's features are not read. */
  boolean raisesAlarm(double[] row, long number, Settings.Alarms settings) {
    double anomaly = statistics().anomaly(row);
    streak = AlarmRule.streak(streak, anomaly, limit);
    recentlyFlagged =
        (recentlyFlagged < 1e-3 ? 0 : FADING * recentlyFlagged) + (streak > 0 ? 1 : 0);
    // A fault must not teach the limit to ignore it: it counts for little, or not at all.
    if (limit.isEmpty() || recentlyFlagged <= BY_CHANCE + 20 * settings.rate()) {
      history.add(anomaly);
    } else if (!settings.skipAlarmed()) {
      history.addCapped(anomaly, limit.getAsDouble());
    }
    isolatedAnomaly = incidents.isOpen() ? 0 : anomaly;
    incidents.observe(row, number, anomaly, streak > 0, statistics(), settings.incidentRule());
    boolean alarm = streak >= settings.after();
    alarms += alarm ? 1 : 0;
    return alarm;
  }

  Score describe(double[] row, long number, boolean alarm) {
    return incidents.score(row, number, limit, alarm, statistics());
  }

  /** The row that was just scored, with its spike pulled in; null if it has none. */
  double @Nullable [] withoutSpike(double[] row) {
    return IsolatedSpikes.pulledIn(row, isolatedAnomaly, statistics(), incidents);
  }

  /** A fresh model with the limits that the rows judged so far give, or else the present ones. */
  SparseModel limited(SparseModel fresh, double alarmRate, int firstFeatures) {
    Detector detector = fresh.detector().withLimits(alarmRate, history.limits(alarmRate));
    if (detector.limit().isEmpty() && model.detector().limit(alarmRate).isPresent()) {
      detector = detector.withLimits(alarmRate, model.detector().limits());
    }
    double growth = growth(fresh, firstFeatures);
    List<Detector.Limit> limits =
        detector.limits().stream()
            .map(old -> new Detector.Limit(old.rate(), growth * old.anomaly()))
            .toList();
    return fresh.withDetector(detector.withLimits(alarmRate, limits));
  }

  /**
   * The factor by which a normal row's anomaly grows, as features that have joined the stream begin
   * to count. Each feature that counts adds about as much as any other.
   */
  private double growth(SparseModel next, int firstFeatures) {
    double[] before = model.detector().variances();
    double[] after = next.detector().variances();
    long added =
        IntStream.range(firstFeatures, after.length)
            .filter(j -> after[j] > 0 && (j >= before.length || before[j] == 0))
            .count();
    long counted = Arrays.stream(before).filter(variance -> variance > 0).count();
    return 1 + (double) added / Math.max(1, counted);
  }

  /**
   * Puts a model in use. Earlier models were worse and their scores higher, so those are forgotten:
   * quickly at first, then down to a window wide enough for a steady limit.
   *
   * @param period the rows until the next model
   * @param firstFeatures how many features the stream began with
   */
  void use(SparseModel next, long period, int firstFeatures) {
    statistics = new RowStatistics(next); // first, so that nothing changes if it fails
    double growth = growth(next, firstFeatures);
    if (growth > 1 || next.features().size() > model.features().size()) {
      history = history.rescaled(next.features().size(), growth);
    }
    incidents.use(model, statistics, growth);
    model = next;
    limit = next.detector().limit();
    double needed = AnomalyHistogram.rowsNeeded(next.detector().alarmRate());
    double window = Math.min(next.rows() / 3.0, Math.max(5000, 25 * needed));
    boolean young = 4 * period > 3 * next.rows();
    history.shrinkTo(Math.max(Math.max(0, needed - period), young ? 0 : window));
  }

  void rename(List<String> names) {
    Matrix loadings = Components.loadings(model.features(), model.components());
    List<Component> components = new ArrayList<>();
    for (Component old : model.components()) {
      components.add(
          new Component(
              Components.named(names, loadings.column(components.size())),
              old.variance(),
              old.explainedRatio(),
              old.noise()));
    }
    model =
        new SparseModel(
            model.algorithm(),
            model.rows(),
            model.lambda(),
            names,
            model.center(),
            model.scale(),
            components,
            model.solver(),
            model.detector(),
            model.warnings(),
            model.keptVariance(),
            model.spectrum());
    statistics = null;
  }

  AlarmMonitor copy() {
    AlarmMonitor copy =
        new AlarmMonitor(
            model,
            new AnomalyHistogram(model.features().size(), history.counts().clone()),
            new IncidentMonitor(incidents.state()));
    copy.statistics = statistics;
    copy.recentlyFlagged = recentlyFlagged;
    copy.streak = streak;
    copy.alarms = alarms;
    return copy;
  }

  private RowStatistics statistics() {
    if (statistics == null) {
      statistics = new RowStatistics(model);
    }
    return statistics;
  }

  /** {@code model · histogram[] · recentlyFlagged · streak · alarms · incidents} */
  void writeTo(StateWriter out) {
    ModelLayout.write(model, out);
    out.doubles(history.counts()).number(recentlyFlagged).count(streak).count(alarms);
    IncidentLayout.write(incidents.state(), out);
  }

  static AlarmMonitor readFrom(StateReader in, List<String> features) {
    SparseModel model = ModelLayout.read(in, features);
    AnomalyHistogram history = new AnomalyHistogram(model.features().size(), in.doubles());
    double recentlyFlagged = in.number();
    long streak = in.count();
    long alarms = in.count();
    AlarmMonitor monitor =
        new AlarmMonitor(
            model,
            history,
            in.version() < 2
                ? new IncidentMonitor(model, false)
                : new IncidentMonitor(IncidentLayout.read(in, features)));
    monitor.recentlyFlagged = recentlyFlagged;
    monitor.streak = streak;
    monitor.alarms = alarms;
    return monitor;
  }
}

package dev.spca.core.internal.online;

import dev.spca.core.Breadth;
import dev.spca.core.Detector;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.incidents.IncidentMonitor;
import dev.spca.core.internal.incidents.IncidentNews;
import dev.spca.core.internal.incidents.IsolatedSpikes;
import dev.spca.core.internal.incidents.Levels;
import dev.spca.core.internal.incidents.Observation;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.AnomalyHistogram;
import dev.spca.core.internal.scoring.RowSplitter;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.scoring.UntrackedHistory;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows with the model in use, raises alarms, and learns the alarm limits from past scores.
 * It hands each row, and each new model, on to the stream's {@link IncidentMonitor}.
 */
final class AlarmMonitor {
  static final Section SECTION = new Section("alarms", 3);
  private static final Section UNTRACKED = new Section("untracked", 3);

  /** More flagged rows than this among the last ten or so are a fault, and not chance. */
  private static final double BY_CHANCE = 2.5;

  private static final double FADING = 0.9;

  private final IncidentMonitor incidents;
  private AnomalyHistogram history;
  private SparseModel model;
  private OptionalDouble limit;
  private @Nullable RowStatistics statistics;
  private @Nullable RowSplitter splitter;

  /** Null until a row has had untracked names to be judged by. */
  private @Nullable UntrackedHistory untrackedHistory;

  private double recentlyFlagged;
  private long streak;
  private long alarms;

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

  OptionalDouble limit() {
    return limit;
  }

  /**
   * Judges a row. Values after those of the model's features are not read.
   *
   * @param raw the row with its season, if the stream has one
   */
  Verdict judge(
      Row row, Row raw, long number, RowProcessor.Scores wanted, Settings.Alarms settings) {
    RowSplitter.Split split =
        row.names() == null
            ? new RowSplitter.Split(row, RowSplitter.Untracked.NONE)
            : splitter().split(row);
    double own = statistics().anomaly(split.tracked().values());
    double excess = judgeUntracked(split.untracked(), settings);
    double anomaly = Math.max(own, Math.min(1e300, excess * limit.orElse(0)));
    boolean flagged = limit.isPresent() && anomaly > limit.getAsDouble();
    streak = flagged ? streak + 1 : 0;
    boolean alarm = streak >= settings.after();
    alarms += alarm ? 1 : 0;
    noteAnomaly(anomaly, flagged, settings);

    double isolatedAnomaly = incidents.isOpen() ? 0 : anomaly;
    Observation seen =
        new Observation(
            split.tracked(),
            row.names() == null ? raw.values() : split.tracked().values(),
            number,
            anomaly,
            flagged,
            statistics(),
            settings.incidentRule(),
            excess > 0 ? split.untracked() : RowSplitter.Untracked.NONE);
    IncidentNews outcome = incidents.observe(seen);
    Score score =
        wanted.includes(alarm || incidents.isOpen())
            ? score(seen, alarm, outcome.severity())
            : null;
    return new Verdict(row, alarm, score, outcome, isolatedAnomaly);
  }

  /** By what factor a row's untracked names exceed their limits; 0 if they do not. */
  private double judgeUntracked(RowSplitter.Untracked row, Settings.Alarms settings) {
    Breadth breadth = model.breadth().orElse(null);
    if (breadth == null || breadth.untracked().isEmpty()) {
      return 0;
    }
    untrackedHistory = untrackedHistory == null ? UntrackedHistory.empty() : untrackedHistory;
    if (recentlyFlagged <= BY_CHANCE || breadth.meanLimit().isEmpty()) {
      untrackedHistory.add(row);
    } else if (!settings.skipAlarmed()) {
      untrackedHistory.addCapped(row, breadth);
    }
    return UntrackedHistory.excess(row, breadth);
  }

  /** A fault must not teach the limit to ignore it: it counts for little, or not at all. */
  private void noteAnomaly(double anomaly, boolean flagged, Settings.Alarms settings) {
    recentlyFlagged = (recentlyFlagged < 1e-3 ? 0 : FADING * recentlyFlagged) + (flagged ? 1 : 0);
    if (limit.isEmpty() || recentlyFlagged <= BY_CHANCE + 20 * settings.rate()) {
      history.add(anomaly);
    } else if (!settings.skipAlarmed()) {
      history.addCapped(anomaly, limit.getAsDouble());
    }
  }

  private Score score(Observation seen, boolean alarm, double severity) {
    return new Score(
        seen.number(),
        Optional.of(describe(seen)),
        limit,
        alarm,
        Double.isNaN(severity) ? OptionalDouble.empty() : OptionalDouble.of(severity),
        incidents.isOpen(),
        incidents.culprits(seen),
        incidents.isCritical());
  }

  /** Where the untracked names have raised the anomaly, they are its contributions. */
  private Score.Statistics describe(Observation seen) {
    Score.Statistics own = statistics().describe(seen.row().values());
    if (seen.anomaly() <= own.anomaly()) {
      return own;
    }
    Map<String, Double> shares = new LinkedHashMap<>();
    seen.untracked()
        .culprits()
        .get()
        .forEach(culprit -> shares.put(culprit.feature(), culprit.share()));
    return new Score.Statistics(own.scores(), own.t2(), own.q(), seen.anomaly(), shares);
  }

  /** The row that was just judged, with its spike pulled in; null if it has none. */
  double @Nullable [] withoutSpike(Row row, double isolatedAnomaly) {
    return IsolatedSpikes.pulledIn(row.values(), isolatedAnomaly, statistics(), incidents);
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
    SparseModel limited = fresh.withDetector(detector.withLimits(alarmRate, limits));
    return untrackedHistory == null ? limited : untrackedHistory.limit(limited);
  }

  /**
   * The factor by which a normal row's anomaly grows, as features that have joined the stream begin
   * to count. Each feature that counts adds about as much as any other.
   */
  private double growth(SparseModel next, int firstFeatures) {
    if (next.breadth().isPresent()) {
      return (double) Math.max(1, Levels.countedFeatures(next))
          / Math.max(1, Levels.countedFeatures(model));
    }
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
    splitter = null;
    if (growth != 1 || next.features().size() != model.features().size()) {
      history = history.rescaled(next.features().size(), growth);
    }
    incidents.use(model, statistics, growth);
    model = next;
    limit = next.detector().limit();
    double needed = AnomalyHistogram.rowsNeeded(next.detector().alarmRate());
    double window = Math.min(next.rows() / 3.0, Math.max(5000, 25 * needed));
    boolean young = 4 * period > 3 * next.rows();
    history.shrinkTo(Math.max(Math.max(0, needed - period), young ? 0 : window));
    if (untrackedHistory != null) {
      untrackedHistory.shrinkTo(young ? 0 : window, next.detector().alarmRate());
    }
  }

  /** Roughly the heap that the untracked names take. */
  long untrackedBytes() {
    return 160L * model.breadth().map(breadth -> breadth.untracked().size()).orElse(0);
  }

  void rename(List<String> names) {
    model = ModelBuilder.from(model).renamed(names).build();
    statistics = null;
  }

  AlarmMonitor copy() {
    AlarmMonitor copy =
        new AlarmMonitor(
            model,
            new AnomalyHistogram(model.features().size(), history.counts().clone()),
            incidents.copy(model));
    copy.statistics = statistics;
    copy.splitter = splitter;
    if (untrackedHistory != null) {
      copy.untrackedHistory =
          new UntrackedHistory(untrackedHistory.means().clone(), untrackedHistory.peaks().clone());
    }
    copy.recentlyFlagged = recentlyFlagged;
    copy.streak = streak;
    copy.alarms = alarms;
    return copy;
  }

  private RowSplitter splitter() {
    if (splitter == null) {
      splitter = new RowSplitter(model);
    }
    return splitter;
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
    incidents.writeTo(out);
    out.optionalSection(
        UNTRACKED,
        untrackedHistory,
        (past, part) -> part.doubles(past.means()).doubles(past.peaks()));
  }

  static AlarmMonitor readFrom(StateReader in, List<String> features) {
    SparseModel model = ModelLayout.read(in, features);
    AnomalyHistogram history = new AnomalyHistogram(model.features().size(), in.doubles());
    double recentlyFlagged = in.number();
    long streak = in.count();
    long alarms = in.count();
    AlarmMonitor monitor = new AlarmMonitor(model, history, IncidentMonitor.readFrom(in, model));
    monitor.recentlyFlagged = recentlyFlagged;
    monitor.streak = streak;
    monitor.alarms = alarms;
    in.restore(
        UNTRACKED,
        part -> monitor.untrackedHistory = new UntrackedHistory(part.doubles(), part.doubles()));
    return monitor;
  }
}

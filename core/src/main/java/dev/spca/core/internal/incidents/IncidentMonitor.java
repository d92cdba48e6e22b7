package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Shows each of a stream's rows to its control chart and its signals, and then to the policy. */
public final class IncidentMonitor {

  /** Under a fixed model, an incident of so many rows is taken for a change of regime. */
  private static final int LASTING_ROWS = 300;

  private final ControlChart chart;
  private final FrozenFeatures frozen;
  private final List<Signal> signals;
  private final IncidentPolicy policy;
  private final Ranges ranges;
  private final RecentRows recent = new RecentRows();

  /**
   * A monitor for a stream's first model.
   *
   * @param established whether the model has seen rows enough to know that a feature is constant
   */
  public IncidentMonitor(SparseModel model, boolean established) {
    chart = new ControlChart(model);
    frozen = new FrozenFeatures(model.features().size());
    signals =
        List.of(
            frozen,
            new MovedConstants(model, established, frozen),
            new FlaggedShare(),
            new UntrackedNames(),
            new BlankFeatures(model.features().size()));
    ranges = new Ranges(model.features().size());
    policy = new IncidentPolicy(model);
  }

  public IncidentNews observe(Observation row) {
    ranges.add(row.readings());
    recent.add(row.readings(), row.statistics().features().size());
    chart.add(row, !isOpen());
    double signalled = 0;
    for (Signal signal : signals) {
      signalled = Math.max(signalled, signal.severity(row));
    }
    IncidentNews news = chart.hasLevels() ? decide(row, signalled) : IncidentNews.NONE;
    chart.learn(row, policy.learn(row));
    return news;
  }

  /** Notes that the next row does not follow on from the last. */
  public void interrupt() {
    chart.interrupt();
  }

  private IncidentNews decide(Observation row, double signalled) {
    OpenIncident before = policy.open();
    double severity =
        Math.max(chart.value() / (before == null ? chart.level(1) : before.unit()), signalled);
    BooleanSupplier anyAccepted =
        () -> signals.stream().anyMatch(signal -> signal.hasAccepted(row.rule()));
    Incident closed = policy.decide(row, chart, new IncidentPolicy.Signals(signalled, anyAccepted));
    OpenIncident open = policy.open();
    if (open == null) {
      return new IncidentNews(severity, closed, null, null);
    }
    List<String> features = row.model().features();
    boolean renamed = open.add(severity, blame(row), chart.carried(), features);
    boolean wasCritical = isCritical();
    policy
        .criticality()
        .add(chart.evidence(row, open.unit(), signalled), () -> open.shares(features));
    boolean raised = isCritical() && !wasCritical;
    if (raised) {
      open.nameCulprits(features);
    }
    long length = row.number() - open.firstRow() + 1;
    Supplier<Incident> standing = () -> open.asOpen(features, isCritical());
    return new IncidentNews(
        severity,
        length == 1 ? standing.get() : null,
        renamed || raised ? standing.get() : null,
        length == LASTING_ROWS ? standing.get() : null);
  }

  private Blame blame(Observation row) {
    double[] blame = chart.blame(row);
    signals.forEach(signal -> signal.blame(row, chart.level(1), blame));
    Map<String, Double> untracked = new LinkedHashMap<>();
    row.untracked()
        .culprits()
        .get()
        .forEach(culprit -> untracked.put(culprit.feature(), culprit.share() * row.anomaly()));
    return new Blame(blame, untracked);
  }

  /**
   * Carries on under a new model.
   *
   * @param growth the factor by which features that have joined raise a normal row's statistic
   */
  public void use(SparseModel last, RowStatistics next, double growth) {
    policy.use(last, growth);
    if (!next.features().equals(last.features())) {
      int[] places = FeatureNames.places(next.features(), last.features());
      signals.forEach(signal -> signal.rearrange(places));
      ranges.rearrange(places);
      recent.clear();
      if (next.model().breadth().isPresent()) {
        chart.rearrange(places);
        policy.rearrange(places, last.features());
      }
    }
    signals.forEach(signal -> signal.use(next));
    chart.use(last, next, growth, frozen.latest());
  }

  /** Whether a feature is a measurement that seldom repeats a value, and so is no count. */
  boolean isContinuous(int feature) {
    return frozen.isContinuous(feature);
  }

  public boolean isOpen() {
    return policy.open() != null;
  }

  /** Whether an incident is open and critical. */
  public boolean isCritical() {
    return policy.criticality().isCritical();
  }

  /** The open incident, as it stands. */
  public Optional<Incident> open(SparseModel model) {
    return Optional.ofNullable(policy.open())
        .map(incident -> incident.asOpen(model.features(), isCritical()));
  }

  /** Closes the open incident, if there is one. */
  public Optional<Incident> close(SparseModel model, long lastRow, Incident.Reason reason) {
    return Optional.ofNullable(policy.close(model, lastRow, reason));
  }

  /** Who is to blame for the open incident as of its latest row; no one if none is open. */
  public List<Score.Culprit> culprits(Observation row) {
    OpenIncident open = policy.open();
    if (open == null) {
      return List.of();
    }
    Culprits culprits =
        new Culprits(
            row, ranges, open.firstRow() == row.number() ? recent::before : feature -> List.of());
    return open.shares(row.model().features()).entrySet().stream()
        .map(share -> culprits.describe(share.getKey(), share.getValue()))
        .toList();
  }

  /** A section each for the chart, the policy and every signal. */
  public void writeTo(StateWriter out) {
    out.section(ControlChart.SECTION, chart::writeTo)
        .section(IncidentPolicy.SECTION, policy::writeTo);
    signals.forEach(signal -> out.section(signal.section(), signal::writeTo));
    out.section(Ranges.SECTION, ranges::writeTo).section(RecentRows.SECTION, recent::writeTo);
  }

  /** Reads the monitor of a model. Format version 1 has none, and it starts anew. */
  public static IncidentMonitor readFrom(StateReader stored, SparseModel model) {
    StateReader in =
        stored.version() == 2 ? Format2Incidents.migrate(stored, model.features()) : stored;
    IncidentMonitor monitor = new IncidentMonitor(model, false);
    in.restore(ControlChart.SECTION, monitor.chart::restore);
    in.restore(IncidentPolicy.SECTION, part -> monitor.policy.restore(part, model.features()));
    monitor.signals.forEach(signal -> in.restore(signal.section(), signal::restore));
    in.restore(Ranges.SECTION, monitor.ranges::restore);
    in.restore(RecentRows.SECTION, monitor.recent::restore);
    return monitor;
  }

  public IncidentMonitor copy(SparseModel model) {
    StateWriter out = new StateWriter(4000 + 240L * model.features().size());
    writeTo(out);
    return readFrom(out.reader(), model);
  }
}

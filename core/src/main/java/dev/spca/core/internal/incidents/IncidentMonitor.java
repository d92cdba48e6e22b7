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
import org.jspecify.annotations.Nullable;

/** Shows each of a stream's rows to its control chart and its signals, and then to the policy. */
public final class IncidentMonitor {
  /**
   * What a row means for the stream's incidents.
   *
   * @param severity NaN until the levels are known
   * @param change the incident that the row opened or closed, if it did
   * @param lasting the open incident, if with this row it has come to look like a change of regime
   */
  public record Outcome(double severity, @Nullable Incident change, @Nullable Incident lasting) {}

  /** Under a fixed model, an incident of so many rows is taken for a change of regime. */
  private static final int LASTING_ROWS = 300;

  private final ControlChart chart;
  private final FrozenFeatures frozen;
  private final List<Signal> signals;
  private final IncidentPolicy policy;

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
            new UntrackedNames());
    policy = new IncidentPolicy(model);
  }

  public Outcome observe(Observation row) {
    chart.add(row, !isOpen());
    double signalled = 0;
    for (Signal signal : signals) {
      signalled = Math.max(signalled, signal.severity(row));
    }
    Outcome outcome =
        chart.hasLevels() ? decide(row, signalled) : new Outcome(Double.NaN, null, null);
    chart.learn(row, policy.learn(row));
    return outcome;
  }

  private Outcome decide(Observation row, double signalled) {
    OpenIncident before = policy.open();
    double severity =
        Math.max(chart.value() / (before == null ? chart.level(1) : before.unit()), signalled);
    BooleanSupplier anyAccepted =
        () -> signals.stream().anyMatch(signal -> signal.hasAccepted(row.rule()));
    Incident closed = policy.decide(row, chart, new IncidentPolicy.Signals(signalled, anyAccepted));
    OpenIncident open = policy.open();
    if (open == null) {
      return new Outcome(severity, closed, null);
    }
    double[] blame = chart.blame(row);
    signals.forEach(signal -> signal.blame(row, chart.level(1), blame));
    Map<String, Double> untracked = new LinkedHashMap<>();
    row.untracked()
        .culprits()
        .get()
        .forEach(culprit -> untracked.put(culprit.feature(), culprit.share() * row.anomaly()));
    open.add(severity, new Blame(blame, untracked), chart.carried());
    long length = row.number() - open.firstRow() + 1;
    List<String> features = row.model().features();
    return new Outcome(
        severity,
        length == 1 ? open.asOpen(features) : null,
        length == LASTING_ROWS ? open.asOpen(features) : null);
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

  /** The open incident, as it stands. */
  public Optional<Incident> open(SparseModel model) {
    return Optional.ofNullable(policy.open()).map(incident -> incident.asOpen(model.features()));
  }

  /** Closes the open incident, if there is one. */
  public Optional<Incident> close(SparseModel model, long lastRow, Incident.Reason reason) {
    return Optional.ofNullable(policy.close(model, lastRow, reason));
  }

  /** Who is to blame for the open incident as of its latest row; no one if none is open. */
  public List<Score.Culprit> culprits(Observation row) {
    OpenIncident open = policy.open();
    return open == null ? List.of() : open.culprits(row);
  }

  /** A section each for the chart, the policy and every signal. */
  public void writeTo(StateWriter out) {
    out.section(ControlChart.SECTION, chart::writeTo)
        .section(IncidentPolicy.SECTION, policy::writeTo);
    signals.forEach(signal -> out.section(signal.section(), signal::writeTo));
  }

  /** Reads the monitor of a model. Format version 1 has none, and it starts anew. */
  public static IncidentMonitor readFrom(StateReader stored, SparseModel model) {
    StateReader in =
        stored.version() == 2 ? Format2Incidents.migrate(stored, model.features()) : stored;
    IncidentMonitor monitor = new IncidentMonitor(model, false);
    in.restore(ControlChart.SECTION, monitor.chart::restore);
    in.restore(IncidentPolicy.SECTION, part -> monitor.policy.restore(part, model.features()));
    monitor.signals.forEach(signal -> in.restore(signal.section(), signal::restore));
    return monitor;
  }

  public IncidentMonitor copy(SparseModel model) {
    StateWriter out = new StateWriter(4000 + 120L * model.features().size());
    writeTo(out);
    return readFrom(out.reader(), model);
  }
}

package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes one stream's incidents. One opens when the control chart passes its level, or a
 * signal shows a fault. It closes once both have been calm for a while.
 */
final class IncidentPolicy {
  static final Section SECTION = new Section("policy", 3);

  /** What the signals make of a row: the highest severity, and whether any has accepted a fault. */
  record Signals(double severity, BooleanSupplier anyAccepted) {}

  /** Incidents that are at most so many rows apart are one series. */
  private static final long SERIES_GAP = 100;

  /** The rows of a series that count towards the levels: of a live model, and of a fixed one. */
  private static final long LONGEST_NOTED = 1000;

  private static final long LONGEST_NOTED_IF_FIXED = 20;

  /**
   * A live stream's levels rest on its own past, faults included, so it opens a little below T(1).
   */
  private static final double LIVE_OPENING = 0.95;

  /** The rate at which the mean anomaly follows the rows. */
  private static final double RATE = 0.02;

  private long incidents;
  private double meanAnomaly;

  /** Where the latest series of incidents, each soon after the last, began and ended. */
  private long seriesStart;

  private long seriesEnd;
  private @Nullable OpenIncident open;
  private final Criticality criticality = new Criticality();

  IncidentPolicy(SparseModel model) {
    meanAnomaly = Levels.countedFeatures(model);
  }

  @Nullable OpenIncident open() {
    return open;
  }

  Criticality criticality() {
    return criticality;
  }

  /** Opens an incident if the row calls for one, or returns the one that it closes. */
  @Nullable Incident decide(Observation row, ControlChart chart, Signals signals) {
    if (open != null) {
      return closeIfCalm(open, row, chart, signals);
    }
    if (signals.severity() > 0
        || chart.value()
            > chart.level((row.rule().fixed() ? 1 : LIVE_OPENING) / row.rule().sensitivity())) {
      begin(row, chart.level(1));
    }
    return null;
  }

  private void begin(Observation row, double level) {
    double limit = row.model().detector().limit().orElse(level);
    double margin =
        Math.max(limit - meanAnomaly, meanAnomaly - Levels.countedFeatures(row.model()));
    open = new OpenIncident(++incidents, row.number(), level, meanAnomaly, margin);
    if (incidents == 1 || row.number() - seriesEnd > SERIES_GAP) {
      seriesStart = row.number();
    }
  }

  private @Nullable Incident closeIfCalm(
      OpenIncident incident, Observation row, ControlChart chart, Signals signals) {
    if (signals.severity() > 0 || chart.value() > chart.level(0.5 / row.rule().sensitivity())) {
      incident.endCalm();
      return null;
    }
    // The longer the trouble has lasted, the longer it must be calm.
    if (incident.calm(row) < Math.min(100, 1 + 0.05 * (row.number() - seriesStart))) {
      return null;
    }
    boolean learned = incident.hasChanged() || signals.anyAccepted().getAsBoolean();
    if (learned && row.rule().fixed() && !incident.hasOutlivedItsModel()) {
      incident.endCalm();
      return null;
    }
    return close(
        row.model(),
        row.number() - 1,
        learned ? Incident.Reason.LEARNED : Incident.Reason.RECOVERED);
  }

  /** Closes the open incident, if there is one. */
  @Nullable Incident close(SparseModel model, long lastRow, Incident.Reason reason) {
    Incident closed =
        open == null
            ? null
            : open.asClosed(model.features(), lastRow, reason, criticality.isCritical());
    if (closed != null) {
      criticality.close(closed);
    }
    open = null;
    seriesEnd = lastRow;
    return closed;
  }

  /** Ends a row, and returns whether it may count towards the chart's levels. */
  boolean learn(Observation row) {
    if (open == null) {
      meanAnomaly += RATE * (Math.min(row.anomaly(), 4 * meanAnomaly + 1) - meanAnomaly);
    }
    // Under a fixed model a lasting fault must not raise the levels either.
    return open == null
        || row.number() - seriesStart
            < (row.rule().fixed() ? LONGEST_NOTED_IF_FIXED : LONGEST_NOTED);
  }

  void use(SparseModel last, double growth) {
    meanAnomaly *= growth;
    if (open != null) {
      open.outlives(last);
    }
  }

  void rearrange(int[] places, List<String> before) {
    if (open != null) {
      open.rearrange(places, before);
    }
  }

  void writeTo(StateWriter out) {
    out.count(incidents).number(meanAnomaly).count(seriesStart).count(seriesEnd);
    out.optionalSection(OpenIncident.SECTION, open, OpenIncident::writeTo)
        .section(Criticality.SECTION, criticality::writeTo);
  }

  void restore(StateReader in, List<String> features) {
    incidents = in.count();
    meanAnomaly = in.number();
    seriesStart = in.count();
    seriesEnd = in.count();
    open =
        in.optionalSection(OpenIncident.SECTION, part -> new OpenIncident(part, features))
            .orElse(null);
    in.restore(Criticality.SECTION, criticality::restore);
  }
}

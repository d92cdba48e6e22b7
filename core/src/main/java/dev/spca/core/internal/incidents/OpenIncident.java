package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** An incident while it lasts: its worst row, who is to blame, and how long it has been calm. */
final class OpenIncident {
  static final Section SECTION = new Section("open incident", 3);

  private final long id;
  private final long firstRow;

  /** The level T(1) at its first row, of which its rows' severities are multiples. */
  private final double unit;

  /** The mean anomaly of the rows before it, and how far above that one normal row may lie. */
  private final double usualAnomaly;

  private final double margin;

  private double severity;
  private long calmRows;
  private double calmAnomalies;

  /** For each feature, its smoothed part of the statistic: now, and in the worst row. */
  private Blame blame = Blame.NONE;

  private Blame worstBlame = Blame.NONE;

  private final LeadingCulprit leading = new LeadingCulprit();

  /** The model under which it began, if another is in use now. Its statistics are not stored. */
  private @Nullable SparseModel baseline;

  private @Nullable RowStatistics baselineStatistics;

  OpenIncident(long id, long firstRow, double unit, double usualAnomaly, double margin) {
    this.margin = margin;
    this.id = id;
    this.firstRow = firstRow;
    this.unit = unit;
    this.usualAnomaly = usualAnomaly;
  }

  OpenIncident(StateReader in, List<String> features) {
    this(in.count(), in.count(), in.number(), in.number(), in.number());
    severity = in.number();
    calmRows = in.count();
    calmAnomalies = in.number();
    blame = Blame.readFrom(in);
    worstBlame = Blame.readFrom(in);
    baseline = in.flag() ? ModelLayout.read(in, features) : null;
    in.restore(LeadingCulprit.SECTION, leading::restore);
  }

  void writeTo(StateWriter out) {
    out.count(id).count(firstRow).number(unit).number(usualAnomaly).number(margin);
    out.number(severity).count(calmRows).number(calmAnomalies);
    blame.writeTo(out);
    worstBlame.writeTo(out);
    out.flag(baseline != null);
    if (baseline != null) {
      ModelLayout.write(baseline, out);
    }
    out.section(LeadingCulprit.SECTION, leading::writeTo);
  }

  /** Notes that a model is being replaced. */
  void outlives(SparseModel model) {
    baseline = baseline == null ? model : baseline;
  }

  boolean hasOutlivedItsModel() {
    return baseline != null;
  }

  double unit() {
    return unit;
  }

  long firstRow() {
    return firstRow;
  }

  /**
   * Takes a row's blame, to which a share {@code kept} of the earlier rows' is added.
   *
   * @return whether the incident now goes by another culprit
   */
  boolean add(double rowSeverity, Blame rowBlame, double kept, List<String> features) {
    blame = rowBlame.plus(kept, blame);
    boolean worst = rowSeverity > severity;
    if (worst) {
      severity = rowSeverity;
      worstBlame = blame;
    }
    // In rows that are calming down, the blame is only noise.
    return (worst || rowSeverity > 1) && leading.add(shares(features), worst);
  }

  /** The shares of the blame as of the latest row. */
  Map<String, Double> shares(List<String> features) {
    return blame.shares(features);
  }

  /** Has the incident go by the culprits of the latest row. */
  void nameCulprits(List<String> features) {
    leading.name(shares(features));
  }

  /** Notes a calm row, and returns how many there have been in a row. */
  long calm(Observation row) {
    if (baseline != null && baselineStatistics == null) {
      baselineStatistics = new RowStatistics(baseline);
    }
    calmAnomalies +=
        baselineStatistics == null ? row.anomaly() : baselineStatistics.anomaly(row.values());
    return ++calmRows;
  }

  void endCalm() {
    calmRows = 0;
    calmAnomalies = 0;
  }

  /** Whether the calm rows are unlike those before it. Rows are not independent, hence the 0.4. */
  boolean hasChanged() {
    return calmAnomalies / calmRows
        > usualAnomaly + margin * Math.max(0.4, 1 / Math.sqrt((double) calmRows));
  }

  /**
   * A wide stream's model has other features, so the one that the incident began under no longer
   * fits its rows.
   */
  void rearrange(int[] places, List<String> before) {
    blame = blame.rearranged(places, before);
    worstBlame = worstBlame.rearranged(places, before);
    baseline = null;
    baselineStatistics = null;
  }

  Incident asOpen(List<String> features, boolean critical) {
    Map<String, Double> culprits =
        leading.shares().isEmpty() ? worstBlame.shares(features) : leading.shares();
    return new Incident(
        id, firstRow, OptionalLong.empty(), severity, culprits, Optional.empty(), critical);
  }

  Incident asClosed(List<String> features, long lastRow, Incident.Reason reason, boolean critical) {
    return new Incident(
        id,
        firstRow,
        OptionalLong.of(lastRow),
        severity,
        worstBlame.shares(features),
        Optional.of(reason),
        critical);
  }
}

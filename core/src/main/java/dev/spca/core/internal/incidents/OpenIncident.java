package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** An incident while it lasts: its worst row, who is to blame, and how long it has been calm. */
final class OpenIncident {
  static final Section SECTION = new Section("open incident", 3);

  private static final int CULPRITS = 5;
  private static final double SMALLEST_SHARE = 0.02;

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
  private double[] blame = {};

  private double[] worstBlame = {};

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
    blame = in.doubles();
    worstBlame = in.doubles();
    baseline = in.flag() ? ModelLayout.read(in, features) : null;
  }

  void writeTo(StateWriter out) {
    out.count(id).count(firstRow).number(unit).number(usualAnomaly).number(margin);
    out.number(severity).count(calmRows).number(calmAnomalies).doubles(blame).doubles(worstBlame);
    out.flag(baseline != null);
    if (baseline != null) {
      ModelLayout.write(baseline, out);
    }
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

  /** Takes a row's blame, of which a share {@code kept} of the earlier rows' is added. */
  void add(double rowSeverity, double[] rowBlame, double kept) {
    for (int j = 0; j < blame.length; j++) {
      rowBlame[j] += kept * blame[j];
    }
    blame = rowBlame;
    if (rowSeverity > severity) {
      severity = rowSeverity;
      worstBlame = blame.clone();
    }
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

  List<Score.Culprit> culprits(List<String> features, double[] row, double[] expected) {
    List<Score.Culprit> culprits = new ArrayList<>();
    double total = Vectors.sum(blame);
    for (int j : mostBlamed(blame)) {
      culprits.add(
          new Score.Culprit(
              features.get(j), blame[j] / total, ifFinite(row[j]), ifFinite(expected[j])));
    }
    return culprits;
  }

  Incident asOpen(List<String> features) {
    return new Incident(
        id, firstRow, OptionalLong.empty(), severity, shares(features), Optional.empty());
  }

  Incident asClosed(List<String> features, long lastRow, Incident.Reason reason) {
    return new Incident(
        id, firstRow, OptionalLong.of(lastRow), severity, shares(features), Optional.of(reason));
  }

  private Map<String, Double> shares(List<String> features) {
    Map<String, Double> shares = new LinkedHashMap<>();
    double total = Vectors.sum(worstBlame);
    for (int j : mostBlamed(worstBlame)) {
      shares.put(features.get(j), worstBlame[j] / total);
    }
    return Collections.unmodifiableMap(shares);
  }

  /** Those with at least a small share of the blame that the first has. */
  private static int[] mostBlamed(double[] blame) {
    int[] largest = Vectors.largest(blame, CULPRITS);
    return Arrays.stream(largest)
        .filter(j -> blame[j] >= SMALLEST_SHARE * blame[largest[0]])
        .toArray();
  }

  private static OptionalDouble ifFinite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}

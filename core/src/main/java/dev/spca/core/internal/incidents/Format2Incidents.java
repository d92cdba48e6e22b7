package dev.spca.core.internal.incidents;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the incidents of format version 2, which are arrays of doubles without names, into the
 * sections of version 3.
 *
 * <pre>
 * count · [rows, incidents, smoothed, meanAnomaly, flaggedShare, seriesStart, seriesEnd]
 * constants[] · 7 arrays of the innovations · 5 of the frozen features
 * [features, median, spread] · histogram[]
 * if one is open: [id, firstRow, usualAnomaly, severity, calmRows, calmAnomalies, unit, margin] ·
 *   blame[] · worstBlame[]
 * hasBaseline · model
 * </pre>
 */
final class Format2Incidents {
  private final List<double[]> arrays;
  private final @Nullable SparseModel baseline;
  private final double[] numbers;

  private Format2Incidents(StateReader in, List<String> features) {
    arrays = in.list(in::doubles);
    baseline = in.flag() ? ModelLayout.read(in, features) : null;
    numbers = arrays.get(0);
  }

  static StateReader migrate(StateReader in, List<String> features) {
    Format2Incidents old = new Format2Incidents(in, features);
    int[] constants = Arrays.stream(old.arrays.get(1)).mapToInt(j -> (int) j).toArray();
    return new StateWriter(0)
        .section(version3(ControlChart.SECTION), old::writeChart)
        .section(version3(IncidentPolicy.SECTION), old::writePolicy)
        .section(version3(FrozenFeatures.SECTION), old::writeFrozen)
        .section(version3(MovedConstants.SECTION), out -> out.integers(constants))
        .section(version3(FlaggedShare.SECTION), out -> out.number(old.numbers[4]))
        .reader();
  }

  private static Section version3(Section section) {
    return new Section(section.name(), 3);
  }

  private void writeChart(StateWriter out) {
    out.count((long) numbers[0]).number(numbers[2]);
    arrays.subList(2, 9).forEach(out::doubles);
    double[] levels = arrays.get(14);
    out.integer((int) levels[0]).number(levels[1]).number(levels[2]).doubles(arrays.get(15));
  }

  private void writeFrozen(StateWriter out) {
    out.count((long) numbers[0]);
    arrays.subList(9, 14).forEach(out::doubles);
  }

  private void writePolicy(StateWriter out) {
    out.count((long) numbers[1])
        .number(numbers[3])
        .count((long) numbers[5])
        .count((long) numbers[6]);
    if (arrays.size() > 16) {
      out.section(version3(OpenIncident.SECTION), this::writeOpen);
    }
  }

  private void writeOpen(StateWriter out) {
    double[] open = arrays.get(16);
    out.count((long) open[0]).count((long) open[1]).number(open[6]).number(open[2]).number(open[7]);
    out.number(open[3]).count((long) open[4]).number(open[5]);
    out.doubles(arrays.get(17))
        .weights(Map.of())
        .doubles(arrays.get(18))
        .weights(Map.of())
        .flag(baseline != null);
    if (baseline != null) {
      ModelLayout.write(baseline, out);
    }
  }
}

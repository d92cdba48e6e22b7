package dev.spca.core.internal.online;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.incidents.IncidentMonitor;
import java.util.List;

/**
 * The stored form of a stream's incidents. {@link IncidentMonitor#state} draws the arrays.
 *
 * <pre>
 * count · float64[]… · hasBaseline · model
 * </pre>
 */
final class IncidentLayout {
  private IncidentLayout() {}

  static void write(IncidentMonitor.State state, StateWriter out) {
    out.integer(state.numbers().size());
    state.numbers().forEach(out::doubles);
    SparseModel baseline = state.baseline();
    out.flag(baseline != null);
    if (baseline != null) {
      ModelLayout.write(baseline, out);
    }
  }

  static IncidentMonitor.State read(StateReader in, List<String> features) {
    return new IncidentMonitor.State(
        in.list(in::doubles), in.flag() ? ModelLayout.read(in, features) : null);
  }
}

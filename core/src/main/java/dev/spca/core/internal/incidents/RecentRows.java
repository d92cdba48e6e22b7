package dev.spca.core.internal.incidents;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A stream's last few rows, so that an incident can show what its culprits read before it. */
final class RecentRows {
  static final Section SECTION = new Section("recent rows", 3);

  private static final int KEPT = 10;

  private double[] ring = {};
  private long rows;

  /** Takes a row's first values. Those before are dropped if they were another number. */
  void add(double[] readings, int width) {
    if (ring.length != KEPT * width) {
      ring = new double[KEPT * width];
      rows = 0;
    }
    System.arraycopy(readings, 0, ring, (int) (rows++ % KEPT) * width, width);
  }

  void clear() {
    rows = 0;
  }

  /**
   * A feature's readings before the latest row, from the oldest, back to the last that it lacks.
   */
  List<Double> before(int feature) {
    Deque<Double> readings = new ArrayDeque<>();
    for (long row = rows - 2; row >= Math.max(0, rows - KEPT); row--) {
      double reading = ring[(int) (row % KEPT) * (ring.length / KEPT) + feature];
      if (Double.isNaN(reading)) {
        break;
      }
      readings.addFirst(reading);
    }
    return List.copyOf(readings);
  }

  void writeTo(StateWriter out) {
    out.count(rows).doubles(ring);
  }

  void restore(StateReader in) {
    rows = in.count();
    ring = in.doubles();
  }
}

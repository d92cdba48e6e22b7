package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.stream.IntStream;

/**
 * The lowest and highest reading of each feature, so that nothing is expected that it never takes.
 */
final class Ranges {
  static final Section SECTION = new Section("ranges", 3);

  /** Fewer rows do not show what a feature can take. */
  private static final long FEWEST_ROWS = 200;

  private double[] lowest = {};
  private double[] highest = {};
  private long rows;

  Ranges(int features) {
    rearrange(IntStream.generate(() -> -1).limit(features).toArray());
  }

  void add(double[] readings) {
    rows++;
    for (int j = 0; j < lowest.length; j++) {
      if (readings[j] < lowest[j]) {
        lowest[j] = readings[j];
      }
      if (readings[j] > highest[j]) {
        highest[j] = readings[j];
      }
    }
  }

  /** The nearest value that a feature with this mean can take. */
  double clip(int feature, double expected, double mean) {
    if (rows < FEWEST_ROWS || lowest[feature] > highest[feature]) {
      return expected;
    }
    // A fixed model may have seen nothing but the fault, so its own mean is always possible.
    return Math.max(
        Math.min(lowest[feature], mean), Math.min(Math.max(highest[feature], mean), expected));
  }

  void rearrange(int[] places) {
    lowest = Vectors.gather(lowest, places, Double.POSITIVE_INFINITY);
    highest = Vectors.gather(highest, places, Double.NEGATIVE_INFINITY);
  }

  void writeTo(StateWriter out) {
    out.count(rows).doubles(lowest).doubles(highest);
  }

  void restore(StateReader in) {
    rows = in.count();
    lowest = in.doubles();
    highest = in.doubles();
  }
}

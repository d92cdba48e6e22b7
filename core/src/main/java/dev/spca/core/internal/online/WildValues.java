package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Turns a value that would by itself swamp its feature's variance, such as a sensor's 1e12, into a
 * missing one. When a feature keeps sending such values they are its new level, and are learned. A
 * feature that mostly rests does nothing but burst, so its bursts are clipped instead.
 */
final class WildValues {
  static final Section SECTION = new Section("wild values", 2);

  /** In standard deviations; never less than 2√n, at which one value outweighs all before it. */
  private static final double FAR = 30;

  /** In upper-quartile deviations, for a feature that has no moments yet. */
  private static final double FAR_AT_FIRST = 100;

  private static final int FEWEST_VALUES = 8;
  private static final double PERSISTENT = 32;
  private static final double FADING = 0.99;

  /** For each feature, a count of wild values that fades with every row. */
  private final double[] recent;

  private long count;

  WildValues(int features) {
    this(new double[features], 0);
  }

  private WildValues(double[] recent, long count) {
    this.recent = recent;
    this.count = count;
  }

  WildValues copy() {
    return new WildValues(recent.clone(), count);
  }

  WildValues widened(int features) {
    return new WildValues(Arrays.copyOf(recent, features), count);
  }

  long count() {
    return count;
  }

  /** Replaces the wild values among some rows by NaN. */
  void blank(double[] rows, int rowCount, RunningMoments moments) {
    int size = recent.length;
    double[] centres = new double[size];
    double[] reach = moments.deviations();
    double fading = Math.pow(FADING, rowCount);
    for (int j = 0; j < size; j++) {
      recent[j] = recent[j] < 1e-3 ? 0 : recent[j] * fading;
      if (moments.weight(j) >= FEWEST_VALUES) {
        centres[j] = moments.mean(j);
        reach[j] *= Math.max(FAR, 2 * Math.sqrt(moments.weight(j)));
      } else {
        double[] values = present(rows, rowCount, j);
        double centre = values.length < 3 ? moments.mean(j) : Vectors.median(values);
        centres[j] = centre;
        reach[j] = values.length < FEWEST_VALUES ? 0 : FAR_AT_FIRST * upperQuartile(values, centre);
      }
    }
    // A feature that has not varied has no scale of its own, so it borrows the widest.
    double widest = Vectors.max(reach);
    for (int j = 0; j < size; j++) {
      if (reach[j] == 0) {
        reach[j] = widest > 0 ? FAR * Math.max(widest, Math.abs(centres[j])) : Double.MAX_VALUE;
      }
    }
    double[] row = new double[size];
    double[] squares = new double[size];
    for (int at = 0; at < rowCount * size; at += size) {
      System.arraycopy(rows, at, row, 0, size);
      for (int j = 0; j < size; j++) {
        squares[j] += (row[j] - centres[j]) * (row[j] - centres[j]);
      }
    }
    for (int j : Vectors.where(size, feature -> !(Math.sqrt(squares[feature]) < reach[feature]))) {
      limit(rows, rowCount, j, centres[j], reach[j]);
    }
  }

  private void limit(double[] rows, int rowCount, int feature, double centre, double reach) {
    for (int i = 0, at = feature; i < rowCount; i++, at += recent.length) {
      if (Math.abs(rows[at] - centre) > reach && ++recent[feature] <= PERSISTENT) {
        rows[at] =
            rests(present(rows, rowCount, feature))
                ? centre + Math.copySign(reach, rows[at] - centre)
                : Double.NaN;
        count++;
      }
    }
  }

  private static boolean rests(double[] values) {
    double median = Vectors.median(values.clone());
    return values.length >= FEWEST_VALUES
        && 2 * Arrays.stream(values).filter(value -> value == median).count() > values.length;
  }

  private double[] present(double[] rows, int rowCount, int feature) {
    return IntStream.range(0, rowCount)
        .mapToDouble(i -> rows[i * recent.length + feature])
        .filter(value -> !Double.isNaN(value))
        .toArray();
  }

  private static double upperQuartile(double[] values, double centre) {
    double[] distances = Arrays.stream(values).map(v -> Math.abs(v - centre)).sorted().toArray();
    return distances[3 * distances.length / 4];
  }

  /** {@code recent[] · count} */
  void writeTo(StateWriter out) {
    out.doubles(recent).count(count);
  }

  static WildValues readFrom(StateReader in) {
    return new WildValues(in.doubles(), in.count());
  }
}

package dev.spca.core.internal.incidents;

import dev.spca.core.Score;
import dev.spca.core.internal.model.Directions;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntFunction;

/**
 * Puts each culprit's reading in a row beside what was expected of it, in the reading's own units.
 */
final class Culprits {
  private final Observation row;
  private final Ranges ranges;
  private final IntFunction<List<Double>> earlier;
  private final List<String> features;
  private final double[] expected;

  Culprits(Observation row, Ranges ranges, IntFunction<List<Double>> earlier) {
    this.earlier = earlier;
    this.row = row;
    this.ranges = ranges;
    features = row.model().features();
    expected = row.statistics().expected(row.values());
  }

  Score.Culprit describe(String name, double share) {
    int j = features.indexOf(name);
    if (j >= 0) {
      return new Score.Culprit(
          name, share, ifFinite(row.readings()[j]), ifFinite(expected(j)), earlier.apply(j));
    }
    int sine = features.indexOf(Directions.sine(name));
    int cosine = features.indexOf(Directions.cosine(name));
    if (sine >= 0 && cosine >= 0) {
      return culprit(
          name,
          share,
          Directions.degrees(row.readings()[sine], row.readings()[cosine]),
          Directions.degrees(expected(sine), expected(cosine)));
    }
    return row.untracked().culprits().get().stream()
        .filter(untracked -> untracked.feature().equals(name))
        .findFirst()
        .map(untracked -> new Score.Culprit(name, share, untracked.reading(), untracked.expected()))
        .orElse(culprit(name, share, Double.NaN, Double.NaN));
  }

  private double expected(int j) {
    double season = row.readings()[j] - row.values()[j];
    return ranges.clip(j, expected[j] + season, row.statistics().center(j) + season);
  }

  private static Score.Culprit culprit(String name, double share, double reading, double expected) {
    return new Score.Culprit(name, share, ifFinite(reading), ifFinite(expected));
  }

  private static OptionalDouble ifFinite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}

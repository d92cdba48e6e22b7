package dev.spca.core.internal.incidents;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Directions;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Who is to blame for a row.
 *
 * @param features the part of each of the model's features
 * @param others that of a few names that are not among them
 */
record Blame(double[] features, Map<String, Double> others) {
  static final Blame NONE = new Blame(new double[0], Map.of());

  private static final int CULPRITS = 5;
  private static final double SMALLEST_SHARE = 0.02;

  /** This blame, which it changes, with a share of an earlier row's. */
  Blame plus(double share, Blame earlier) {
    for (int j = 0; j < earlier.features.length; j++) {
      features[j] += share * earlier.features[j];
    }
    Map<String, Double> sum = new LinkedHashMap<>(others);
    earlier.others.forEach((name, part) -> sum.merge(name, share * part, Double::sum));
    return new Blame(features, largest(sum));
  }

  /** The same over other features. One that is no longer among them keeps its part by name. */
  Blame rearranged(int[] places, List<String> before) {
    Map<String, Double> rest = new LinkedHashMap<>(others);
    for (int j : Vectors.largest(features, CULPRITS)) {
      if (Arrays.stream(places).noneMatch(place -> place == j)) {
        rest.put(before.get(j), features[j]);
      }
    }
    return new Blame(Vectors.gather(features, places, 0), largest(rest));
  }

  /**
   * The shares of the most blamed, the largest first: those with at least a small part of what the
   * first has.
   */
  Map<String, Double> shares(List<String> names) {
    Map<String, Double> parts = new LinkedHashMap<>();
    Arrays.stream(Vectors.largest(features, CULPRITS))
        .forEach(j -> parts.merge(Directions.whole(names.get(j), names), features[j], Double::sum));
    others.forEach((name, part) -> parts.merge(name, part, Double::sum));
    double total = Vectors.sum(features) + others.values().stream().mapToDouble(part -> part).sum();
    double least =
        SMALLEST_SHARE * parts.values().stream().mapToDouble(part -> part).max().orElse(0);
    Map<String, Double> shares = largest(parts);
    shares.values().removeIf(part -> part < least);
    shares.replaceAll((name, part) -> part / total);
    return shares;
  }

  private static Map<String, Double> largest(Map<String, Double> parts) {
    Map<String, Double> largest = new LinkedHashMap<>();
    parts.entrySet().stream()
        .filter(entry -> entry.getValue() > 0)
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .limit(CULPRITS)
        .forEachOrdered(entry -> largest.put(entry.getKey(), entry.getValue()));
    return largest;
  }

  void writeTo(StateWriter out) {
    out.doubles(features).weights(others);
  }

  static Blame readFrom(StateReader in) {
    return new Blame(in.doubles(), in.weights());
  }
}

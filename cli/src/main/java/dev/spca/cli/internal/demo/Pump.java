package dev.spca.cli.internal.demo;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A simulated pump. Two hidden causes each move four of its sensors; the other sensors are noise.
 */
final class Pump {
  static final List<String> SENSORS =
      List.of(
          "flow",
          "pressure",
          "power",
          "current",
          "bearing-temp",
          "winding-temp",
          "oil-temp",
          "oil-viscosity",
          "vibration-x",
          "vibration-y",
          "noise",
          "seal-leak",
          "voltage",
          "frequency",
          "humidity",
          "tank-level",
          "valve",
          "acidity",
          "turbidity",
          "air-temp");

  /** The sensor that {@link #breakSensor} breaks. */
  static final String FRAGILE = "oil-temp";

  private static final Map<String, Double> LOAD =
      Map.of("flow", 0.5, "pressure", -0.5, "power", 0.5, "current", 0.5);
  private static final Map<String, Double> HEAT =
      Map.of("bearing-temp", 0.5, "winding-temp", 0.5, "oil-temp", 0.5, "oil-viscosity", -0.5);
  private static final Map<String, Double> WEAR =
      Map.of("vibration-x", 0.5, "vibration-y", 0.5, "noise", 0.5, "seal-leak", 0.5);
  private static final double[] DEVIATIONS = {4, 3};
  private static final double BROKEN_BY = 14;

  private final String name;
  private final RandomGenerator random;
  private Matrix truth = Components.matrix(SENSORS, List.of(LOAD, HEAT));
  private int brokenRows;

  Pump(String name, long seed) {
    this.name = name;
    random = new SplittableRandom(seed);
  }

  String name() {
    return name;
  }

  /** From now on wear, and not heat, is the second cause. */
  void wearOut() {
    truth = Components.matrix(SENSORS, List.of(LOAD, WEAR));
  }

  void breakSensor(int rows) {
    brokenRows = rows;
  }

  /** The distance from a model's subspace to the true one: 0 at best, and 2 at worst. */
  double error(SparseModel model) {
    return Subspaces.distance(Components.loadings(SENSORS, model.components()), truth);
  }

  /** The next reading, as a JSON object. */
  String read() {
    double[] values = truth.times(Matrix.gaussian(2, 1, random).scaleRows(DEVIATIONS)).data();
    if (brokenRows > 0) {
      brokenRows--;
      values[SENSORS.indexOf(FRAGILE)] += BROKEN_BY;
    }
    return IntStream.range(0, values.length)
        .mapToObj(
            j ->
                '"'
                    + SENSORS.get(j)
                    + "\":"
                    + Math.round(1000 * (50 + values[j] + random.nextGaussian())) / 1000.0)
        .collect(Collectors.joining(",", "{", "}"));
  }
}

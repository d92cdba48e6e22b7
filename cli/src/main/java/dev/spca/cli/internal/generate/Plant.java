package dev.spca.cli.internal.generate;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * A pump station's sensors in their own units. Load, heat and wear each move a group of them, and
 * the rest are independent. The plant is the same for every seed; only its readings differ.
 */
final class Plant {
  private static final int LOAD = 0;
  private static final int HEAT = 1;
  private static final int WEAR = 2;
  private static final int CAUSES = 3;

  /** How much of a cause stays from one reading to the next. */
  private static final double MEMORY = 0.8;

  /** A fault, in deviations of the sensor's own noise: within its range, but out of step. */
  private static final double FAULT = 7;

  /** {@code weight} is the sensor's correlation with its cause. */
  private record Sensor(String name, double mean, double deviation, int cause, double weight) {
    double noise() {
      return Math.sqrt(1 - weight * weight);
    }
  }

  private static final List<Sensor> SENSORS =
      List.of(
          new Sensor("flow", 420, 35, LOAD, 0.98),
          new Sensor("inlet_pressure", 2.1, 0.12, LOAD, -0.95),
          new Sensor("outlet_pressure", 8.4, 0.5, LOAD, 0.96),
          new Sensor("shaft_speed", 1480, 60, LOAD, 0.98),
          new Sensor("motor_current", 96, 7, LOAD, 0.97),
          new Sensor("motor_power", 55, 4.5, LOAD, 0.98),
          new Sensor("bearing_temp", 64, 4, HEAT, 0.97),
          new Sensor("winding_temp", 82, 6, HEAT, 0.96),
          new Sensor("oil_temp", 58, 3.5, HEAT, 0.98),
          new Sensor("coolant_temp", 34, 2.5, HEAT, 0.94),
          new Sensor("oil_viscosity", 46, 3, HEAT, -0.95),
          new Sensor("vibration_x", 2.8, 0.4, WEAR, 0.96),
          new Sensor("vibration_y", 2.5, 0.35, WEAR, 0.95),
          new Sensor("noise_level", 78, 2, WEAR, 0.93),
          new Sensor("seal_leak", 12, 1.8, WEAR, 0.92),
          new Sensor("supply_voltage", 400, 3, LOAD, 0),
          new Sensor("tank_level", 61, 5, LOAD, 0),
          new Sensor("humidity", 48, 4, LOAD, 0),
          new Sensor("acidity", 7.2, 0.1, LOAD, 0),
          new Sensor("turbidity", 3.1, 0.4, LOAD, 0));

  static final List<String> NAMES = SENSORS.stream().map(Sensor::name).toList();

  private final RandomGenerator random;
  private final double[] causes = new double[CAUSES];

  Plant(RandomGenerator random) {
    this.random = random;
    Arrays.setAll(causes, k -> random.nextGaussian());
  }

  /** The true loadings of the standardised readings. */
  static Matrix truth() {
    return Matrix.of(
            SENSORS.size(),
            CAUSES,
            (j, k) -> SENSORS.get(j).cause() == k ? SENSORS.get(j).weight() : 0)
        .unitColumns();
  }

  /** The next reading, in which the sensor at {@code faulty}, if there is one, reads too high. */
  double[] next(int faulty) {
    double renewal = Math.sqrt(1 - MEMORY * MEMORY);
    Arrays.setAll(causes, k -> MEMORY * causes[k] + renewal * random.nextGaussian());
    double[] reading = new double[SENSORS.size()];
    for (int j = 0; j < reading.length; j++) {
      Sensor sensor = SENSORS.get(j);
      double own = sensor.noise() * (random.nextGaussian() + (j == faulty ? FAULT : 0));
      reading[j] =
          sensor.mean() + sensor.deviation() * (sensor.weight() * causes[sensor.cause()] + own);
    }
    return reading;
  }
}

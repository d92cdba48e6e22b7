package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What each feature usually is at each time of the day or week. A model that has one describes its
 * rows less this baseline. It is immutable: arrays are copied as they go in and out.
 *
 * @param period a day or a week. Periods count from 1970-01-01T00:00Z, which was a Thursday
 * @param baseline for each of the period's equal slots, a value for each feature; or no values, if
 *     no row has fallen in the slot
 */
public record Season(Duration period, double[][] baseline) {
  public Season {
    baseline = Copies.of(baseline);
    if (baseline.length == 0
        || period.toMillis() < baseline.length
        || period.toMillis() % baseline.length != 0) {
      throw new InvalidInputException("a season's period must divide into its slots");
    }
  }

  @Override
  public double[][] baseline() {
    return Copies.of(baseline);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Season that
        && period.equals(that.period)
        && Arrays.deepEquals(baseline, that.baseline);
  }

  @Override
  public int hashCode() {
    return Objects.hash(period, Arrays.deepHashCode(baseline));
  }
}

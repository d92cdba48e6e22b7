package dev.spca.flink.internal.options;

import dev.spca.flink.internal.runtime.Identity;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds to a job's identity the input options that its state depends on. Each is added only when it
 * is given, so that a job without them keeps the identity that earlier releases gave it.
 */
final class InputIdentity {
  private InputIdentity() {}

  /** The options that decide what a feature's name and a row stand for. */
  static Identity ofFeatures(Identity job, SampleOptions input) {
    FieldOptions fields = input.fields();
    return job.withIfGiven("--time", fields.time())
        .withIfGiven("--features-at", fields.featuresAt())
        .withIfGiven("--names-from", joined(fields.namesFrom()))
        .withIfGiven("--values-from", fields.valuesFrom())
        .withIfGiven("--counters", joined(fields.counters()))
        .withIfGiven("--every", millis(input.intervals().every()));
  }

  /** The same for a job that reads its rows again, and must find the same values in them. */
  static Identity ofRows(Identity job, SampleOptions input) {
    Times.DateOrder order = input.fields().dateOrder();
    return ofFeatures(job, input)
        .withIfGiven("--date-order", order == Times.DateOrder.UNKNOWN ? null : order.name())
        .withIfGiven("--lateness", millis(input.intervals().lateness()))
        .withIfGiven("--missing", joined(input.fields().missing()));
  }

  private static @Nullable String joined(List<String> names) {
    return names.isEmpty() ? null : String.join(",", names);
  }

  private static @Nullable String millis(Duration duration) {
    return duration.isZero() ? null : duration.toMillis() + "ms";
  }
}

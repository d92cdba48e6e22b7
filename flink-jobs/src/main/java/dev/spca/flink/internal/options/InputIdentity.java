package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds to a job's identity the input options that its state depends on. */
final class InputIdentity {
  private static final List<String> CHANGEABLE =
      List.of("columns", "counters", "features-at", "missing", "names-from", "time", "values-from");

  private InputIdentity() {}

  /** The flags that --allow-change names. */
  static List<String> changeable(List<String> given) {
    List<String> names = given.stream().map(name -> name.strip().replaceFirst("^--", "")).toList();
    if (!CHANGEABLE.containsAll(names)) {
      throw new InvalidInputException(
          "--allow-change takes %s; any other change needs new state"
              .formatted(String.join(", ", CHANGEABLE)));
    }
    return names.stream().map(name -> "--" + name).toList();
  }

  /**
   * An option that decides what a feature means may be neither added nor dropped. Codes for missing
   * values may be added, since that only keeps them from being learned.
   */
  static Identity ofStream(Identity job, SampleOptions input) {
    FieldOptions fields = input.fields();
    return job.with("--time", Objects.toString(fields.time(), Identity.UNSET))
        .with("--features-at", Objects.toString(fields.featuresAt(), Identity.UNSET))
        .with("--names-from", Objects.toString(joined(fields.namesFrom()), Identity.UNSET))
        .with("--values-from", Objects.toString(fields.valuesFrom(), Identity.UNSET))
        .with("--counters", Objects.toString(joined(fields.counters()), Identity.UNSET))
        .with("--angles", Objects.toString(joined(fields.angles()), Identity.UNSET))
        .with("--format", fields.format().name().toLowerCase(Locale.ROOT))
        .with("--absent", fields.absent().name().toLowerCase(Locale.ROOT))
        .withIfGiven("--missing", joined(fields.missing()))
        .changeable(CHANGEABLE.stream().map(name -> "--" + name).toList());
  }

  private static Identity ofFeatures(Identity job, SampleOptions input) {
    FieldOptions fields = input.fields();
    return job.withIfGiven("--time", fields.time())
        .withIfGiven("--features-at", fields.featuresAt())
        .withIfGiven("--names-from", joined(fields.namesFrom()))
        .withIfGiven("--values-from", fields.valuesFrom())
        .withIfGiven("--counters", joined(fields.counters()))
        .withIfGiven("--angles", joined(fields.angles()))
        .withIfGiven("--pause-when", fields.pauseWhen())
        .withIfGiven("--hold", millis(input.intervals().hold()))
        .withIfGiven("--every", millis(input.intervals().every()));
  }

  /**
   * For a fit, which reads its rows again and must find the same values in them. Each option is
   * added only when it is given, since the identity names the fit's Kafka transactions.
   */
  static Identity ofRows(Identity job, SampleOptions input) {
    Times.DateOrder order = input.fields().dateOrder();
    return ofFeatures(job, input)
        .withIfGiven("--format", input.fields().isOtlp() ? "otlp" : null)
        .withIfGiven("--zone", Objects.toString(input.fields().zone(), null))
        .withIfGiven("--absent", input.fields().absentIsZero() ? "zero" : null)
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

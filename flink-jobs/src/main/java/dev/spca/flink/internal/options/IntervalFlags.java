package dev.spca.flink.internal.options;

import dev.spca.formats.internal.sample.Intervals;
import java.time.Duration;
import picocli.CommandLine.Option;

/** How readings that arrive at their own pace become rows. */
final class IntervalFlags {
  @Option(
      names = "--every",
      paramLabel = "DURATION",
      converter = Durations.class,
      description =
          "Make a row of each feature's mean in each interval of this length, such as 10s.")
  private Duration every = Duration.ZERO;

  @Option(
      names = "--lateness",
      paramLabel = "DURATION",
      converter = Durations.class,
      description =
          "How long after its end, in the data's time, a row still takes readings. Default: 0.")
  private Duration lateness = Duration.ZERO;

  Intervals intervals() {
    return new Intervals(every, lateness);
  }
}

package dev.spca.flink.internal.options;

import java.time.Duration;
import picocli.CommandLine;

/** Reads a flag's number of seconds, which may have a fraction. */
final class Seconds implements CommandLine.ITypeConverter<Duration> {
  private static final double CENTURY = 3.2e9;

  @Override
  public Duration convert(String text) {
    try {
      double seconds = Double.parseDouble(text);
      if (seconds >= 0 && seconds <= CENTURY) {
        return Duration.ofMillis((long) Math.ceil(seconds * 1000));
      }
    } catch (NumberFormatException e) {
      // The same message serves.
    }
    throw new CommandLine.TypeConversionException(
        "'" + text + "' is not a number of seconds, from 0 up");
  }
}

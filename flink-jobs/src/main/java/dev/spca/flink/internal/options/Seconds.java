package dev.spca.flink.internal.options;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import java.time.Duration;
import picocli.CommandLine;

/** Reads a flag's number of seconds, which may have a fraction. */
final class Seconds implements CommandLine.ITypeConverter<Duration> {
  private static final Option<Duration> SECONDS = Option.seconds("seconds");

  @Override
  public Duration convert(String text) {
    try {
      return requireNonNull(SECONDS.parse(text));
    } catch (InvalidInputException e) {
      throw new CommandLine.TypeConversionException("'" + text + "' is not " + SECONDS.range());
    }
  }
}

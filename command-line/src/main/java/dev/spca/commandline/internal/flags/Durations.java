package dev.spca.commandline.internal.flags;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import java.time.Duration;
import picocli.CommandLine;

/** Reads a flag's duration: a number with a unit, or a bare number of seconds. */
public class Durations implements CommandLine.ITypeConverter<Duration> {
  /** Reads a number of seconds, which may have a fraction. */
  public static final class Seconds extends Durations {
    public Seconds() {
      super(Option.seconds("seconds"));
    }
  }

  private final Option<Duration> form;

  public Durations() {
    this(Option.duration("duration"));
  }

  private Durations(Option<Duration> form) {
    this.form = form;
  }

  @Override
  public Duration convert(String text) {
    try {
      return requireNonNull(form.parse(text));
    } catch (InvalidInputException e) {
      throw new CommandLine.TypeConversionException("'" + text + "' is not " + form.range());
    }
  }
}

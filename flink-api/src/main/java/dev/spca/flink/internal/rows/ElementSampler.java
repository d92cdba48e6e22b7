package dev.spca.flink.internal.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.RichFunction;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Applies a user's functions to an element. One that throws or gives null rejects the element, and
 * never fails the job.
 *
 * @param names none if the values go by position
 */
public record ElementSampler<T>(
    KeySelector<T, String> keys, MapFunction<T, double[]> values, List<String> names)
    implements Sampler<T> {
  private static final byte[] NO_EXCERPT = {};

  /** Refuses functions that cannot run in a task, as the job is built. */
  public static <T> ElementSampler<T> of(
      DataStream<T> input,
      KeySelector<T, String> keys,
      MapFunction<T, double[]> values,
      List<String> names) {
    if (values instanceof RichFunction) {
      throw new InvalidInputException(
          "%s is a rich function, which would not be opened; apply it in a map() before this step"
              .formatted(values.getClass().getName()));
    }
    var env = input.getExecutionEnvironment();
    return new ElementSampler<>(env.clean(keys), env.clean(values), names);
  }

  /** An element without a key has to go to some task, which then rejects it. */
  @Override
  public String key(T element) {
    try {
      String key = keys.getKey(element);
      return key != null ? key : Parsed.DEFAULT_KEY;
    } catch (Exception e) {
      return Parsed.DEFAULT_KEY;
    }
  }

  @Override
  public Parsed read(T element, long time, Origin arrival) {
    Envelope keyless = new Envelope(Parsed.DEFAULT_KEY, arrival, NO_EXCERPT, time);
    String key;
    try {
      key = keys.getKey(element);
    } catch (Exception e) {
      return keyless.reject(RejectionCause.BAD_KEY, "the key selector threw " + e);
    }
    return key == null
        ? keyless.reject(RejectionCause.BAD_KEY, "the key is null")
        : read(element, keyless.withKey(key));
  }

  private Parsed read(T element, Envelope envelope) {
    double[] row;
    try {
      row = values.map(element);
    } catch (Exception e) {
      return envelope.reject(RejectionCause.MALFORMED, "the function to features threw " + e);
    }
    return row == null
        ? envelope.reject(RejectionCause.MALFORMED, "the features are null")
        : RowCheck.parse(envelope, row, names);
  }

  @Override
  public RejectedRecord complete(RejectedRecord rejection, T element) {
    byte[] text = describe(element).getBytes(UTF_8);
    return new RejectedRecord(
        rejection.key(),
        rejection.timestamp(),
        rejection.cause(),
        rejection.reason(),
        rejection.origin(),
        Arrays.copyOf(text, Math.min(text.length, Parsed.EXCERPT_BYTES)));
  }

  private String describe(T element) {
    try {
      return element instanceof double[] row ? Arrays.toString(row) : "" + element;
    } catch (RuntimeException e) {
      return "its toString threw " + e;
    }
  }
}

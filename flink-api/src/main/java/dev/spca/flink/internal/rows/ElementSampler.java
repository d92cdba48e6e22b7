package dev.spca.flink.internal.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.RichFunction;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Applies a user's functions to an element. One that throws or gives null rejects the element, and
 * never fails the job.
 */
public record ElementSampler<T, R>(
    KeySelector<T, String> keys, MapFunction<T, R> values, Reader<R> reader) implements Sampler<T> {
  private static final byte[] NO_EXCERPT = {};

  /** Makes a sample of what the function to features gives. */
  public interface Reader<R> extends Serializable {
    Parsed read(Envelope envelope, R row);
  }

  /** Refuses functions that cannot run in a task, as the job is built. */
  public static <T, R> ElementSampler<T, R> of(
      DataStream<T> input,
      KeySelector<T, String> keys,
      MapFunction<T, R> values,
      Reader<R> reader) {
    if (values instanceof RichFunction) {
      throw new InvalidInputException(
          "%s is a rich function, which would not be opened; apply it in a map() before this step"
              .formatted(values.getClass().getName()));
    }
    var env = input.getExecutionEnvironment();
    return new ElementSampler<>(env.clean(keys), env.clean(values), reader);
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
    R row;
    try {
      row = values.map(element);
    } catch (Exception e) {
      return envelope.reject(RejectionCause.MALFORMED, "the function to features threw " + e);
    }
    return row == null
        ? envelope.reject(RejectionCause.MALFORMED, "the features are null")
        : reader.read(envelope, row);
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

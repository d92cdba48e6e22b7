package dev.spca.flink.internal.stream;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.sample.Parsed;
import java.io.Serializable;

/** Makes the engine's samples of a stream's elements. It throws for none of them. */
public interface Sampler<T> extends Serializable {
  String key(T element);

  /**
   * The sample, or its rejection.
   *
   * @param time the element's timestamp, or {@code Sample.NO_TIME}
   * @param arrival the operator, the task and the count at which the element arrived
   */
  Parsed read(T element, long time, Origin arrival);

  /** Adds to an element's rejection what would cost too much to keep for every sample. */
  default RejectedRecord complete(RejectedRecord rejection, T element) {
    return rejection;
  }
}

package dev.spca.kafka;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads spca's records in a consumer group or a Kafka Streams application of your own. Set {@code
 * isolation.level} to {@code read_committed} there, or a restart of the job repeats records.
 */
public final class RecordDeserializer implements Deserializer<OutputRecord> {
  @Override
  public @Nullable OutputRecord deserialize(String topic, byte @Nullable [] json) {
    try {
      return json == null ? null : Records.parse(json);
    } catch (InvalidInputException e) {
      throw new SerializationException(e.getMessage(), e);
    }
  }
}

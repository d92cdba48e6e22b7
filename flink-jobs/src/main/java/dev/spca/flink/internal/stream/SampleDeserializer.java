package dev.spca.flink.internal.stream;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.SampleParser;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Parses the records of the samples topic. It never throws: a bad record becomes a rejection. */
final class SampleDeserializer implements KafkaRecordDeserializationSchema<Parsed> {
  private static final long serialVersionUID = 1L;

  private final SampleOptions options;
  private transient @Nullable SampleParser parser;

  SampleDeserializer(SampleOptions options) {
    this.options = options;
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Parsed> out) {
    if (parser == null) {
      parser = new SampleParser(options);
    }
    Header type = record.headers().lastHeader(PackedDoubles.HEADER);
    boolean packed = type != null && PackedDoubles.isMarked(type.value());
    out.collect(
        parser.parse(
            record.key(),
            record.value(),
            packed,
            new Origin(record.topic(), record.partition(), record.offset())));
  }

  @Override
  public TypeInformation<Parsed> getProducedType() {
    return ParsedSerializer.TYPE;
  }
}

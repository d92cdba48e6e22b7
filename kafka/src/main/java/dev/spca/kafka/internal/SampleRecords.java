package dev.spca.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.message.SchemaFrames;
import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleFormat;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Samples as Kafka records: what their headers and timestamps mean. */
public final class SampleRecords {
  /**
   * A row's time, as milliseconds since the epoch in decimal. It is not sent as the record's
   * timestamp, because the brokers delete records by that, and would delete an old recording.
   */
  public static final String TIME_HEADER = "spca-time";

  /** More than the headers of {@link #of} take. */
  public static final int HEADER_BYTES = 96;

  /** Past the year 9999, and far enough from overflow that intervals can be added to it. */
  private static final long FURTHEST_TIME = 1L << 48;

  private SampleRecords() {}

  public static ProducerRecord<byte[], byte[]> of(
      String topic, byte[] key, byte[] value, SampleFormat format, long time) {
    var record = new ProducerRecord<>(topic, key, value);
    if (format == SampleFormat.PACKED) {
      record.headers().add(PackedDoubles.HEADER, PackedDoubles.CONTENT_TYPE.getBytes(UTF_8));
    }
    if (time != Sample.NO_TIME) {
      record.headers().add(TIME_HEADER, Long.toString(time).getBytes(UTF_8));
    }
    return record;
  }

  public static Origin originOf(ConsumerRecord<byte[], byte[]> record) {
    return new Origin(record.topic(), record.partition(), record.offset());
  }

  public static List<Parsed> parse(ConsumerRecord<byte[], byte[]> record, SampleParser parser) {
    return parser.parse(
        keyOf(record), valueOf(record), isPacked(record), timeOf(record), originOf(record));
  }

  /** The record's key, after the id of its schema if a header has that. */
  public static byte @Nullable [] keyOf(ConsumerRecord<byte[], byte[]> record) {
    return framed(record.headers().lastHeader("__key_schema_id"), record.key());
  }

  /** The same for its value. */
  public static byte @Nullable [] valueOf(ConsumerRecord<byte[], byte[]> record) {
    return framed(record.headers().lastHeader("__value_schema_id"), record.value());
  }

  private static byte @Nullable [] framed(@Nullable Header id, byte @Nullable [] bytes) {
    if (id == null || id.value() == null || bytes == null || !SchemaFrames.isFramed(id.value())) {
      return bytes;
    }
    int header = SchemaFrames.headerBytes(id.value());
    return ByteBuffer.allocate(header + bytes.length).put(id.value(), 0, header).put(bytes).array();
  }

  public static boolean isPacked(ConsumerRecord<byte[], byte[]> record) {
    Header type = record.headers().lastHeader(PackedDoubles.HEADER);
    return type != null && PackedDoubles.isMarked(type.value());
  }

  private static long timeOf(ConsumerRecord<byte[], byte[]> record) {
    Header time = record.headers().lastHeader(TIME_HEADER);
    if (time != null && time.value() != null) {
      try {
        return plausible(Long.parseLong(new String(time.value(), UTF_8)));
      } catch (NumberFormatException e) {
        return Sample.NO_TIME;
      }
    }
    return record.timestamp() < 0 ? Sample.NO_TIME : plausible(record.timestamp());
  }

  private static long plausible(long millis) {
    return millis > -FURTHEST_TIME && millis < FURTHEST_TIME ? millis : Sample.NO_TIME;
  }
}

package dev.spca.flink.internal.online;

import static java.util.Objects.requireNonNull;

import dev.spca.flink.internal.topic.RecordParser;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.message.TopicNotices;
import dev.spca.formats.internal.registry.RegistryAccess;
import dev.spca.formats.internal.registry.SchemaRegistry;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.kafka.internal.SampleRecords;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Parses the records of the samples topic. A bad record becomes a rejection. */
final class SampleDeserializer implements RecordParser {
  private static final long serialVersionUID = 1L;

  private final SampleOptions options;
  private final @Nullable String keyField;
  private final @Nullable RegistryAccess access;
  private transient @Nullable SchemaRegistry registry;
  private transient @Nullable SampleParser parser;
  private transient @Nullable TopicNotices notices;
  private transient @Nullable MessageMemories timeKeys;

  SampleDeserializer(
      SampleOptions options, @Nullable String keyField, @Nullable RegistryAccess access) {
    this.options = options;
    this.keyField = keyField;
    this.access = access;
  }

  @Override
  public boolean prepare(ConsumerRecord<byte[], byte[]> record, Duration patience) {
    SchemaRegistry schemas = access == null ? null : registry();
    return schemas == null
        || ((keyField != null || schemas.awaitSchema(SampleRecords.keyOf(record), patience))
            && (SampleRecords.isPacked(record)
                || schemas.awaitSchema(SampleRecords.valueOf(record), patience)));
  }

  @Override
  public List<Parsed> parse(ConsumerRecord<byte[], byte[]> record) {
    if (parser == null) {
      parser = new SampleParser(options, keyField, registry());
      notices = new TopicNotices(parser.report(), options);
    }
    return SampleRecords.parse(record, parser);
  }

  @Override
  public List<Parsed> withNotices(List<Parsed> content, ConsumerRecord<byte[], byte[]> record) {
    List<Notice> due = requireNonNull(notices).after(content, SampleRecords.originOf(record));
    return due.isEmpty() ? content : Stream.concat(content.stream(), due.stream()).toList();
  }

  @Override
  public boolean needsTimeOrder() {
    return options.assemblesRows();
  }

  @Override
  public OptionalLong timeOf(List<Parsed> content) {
    if (timeKeys == null) {
      timeKeys = new MessageMemories(options, new LeftOutFields(), List.of());
    }
    for (Parsed parsed : content) {
      List<RawSample.Part> parts = RawSample.partsOf(parsed);
      if (!parts.isEmpty()) {
        String date = parts.get(0).date();
        return date == null
            ? Sample.optional(parts.get(0).time())
            : timeKeys.readDate(parsed.key(), date);
      }
    }
    return OptionalLong.empty();
  }

  /** The fetching thread and the task share it. */
  private synchronized @Nullable SchemaRegistry registry() {
    if (registry == null && access != null) {
      registry = access.open();
    }
    return registry;
  }

  @Override
  public synchronized void close() {
    if (registry != null) {
      registry.close();
    }
  }

  @Override
  public TypeInformation<Parsed> getProducedType() {
    return ParsedSerializer.TYPE;
  }
}

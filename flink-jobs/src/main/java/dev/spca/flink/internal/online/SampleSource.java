package dev.spca.flink.internal.online;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.flink.internal.topic.OffsetPolicy;
import dev.spca.flink.internal.topic.TopicSource;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.registry.RegistryAccess;
import dev.spca.formats.internal.registry.SchemaRegistry;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Where the online job's samples come from. All that follows is the same for both. */
public sealed interface SampleSource {
  /** How a job's identity names it. */
  String describe();

  Streams read(StreamExecutionEnvironment env, EngineSettings settings);

  /** The samples, and the input's own notices if it can have any. */
  record Streams(DataStream<Parsed> samples, Optional<DataStream<Publication>> notices) {}

  /** A file or a Prometheus server, read in order by one task. */
  record Table(String location, TableOptions options) implements SampleSource, Serializable {
    @Override
    public String describe() {
      PrometheusQuery query = options.prometheus();
      return (query == null ? Locations.name(location) : query.describe())
          + (options.key() == null ? "" : " keyed by " + options.key());
    }

    /** Whether it has no end. */
    public boolean follows() {
      return options.prometheus() != null && options.prometheus().follows();
    }

    /** Opens the file for an engine, and tells {@code progress} of the bytes of each read. */
    public TableReader open(EngineSettings settings, LongConsumer progress) throws IOException {
      TableReader table =
          Locations.openTable(Locations.open(location, progress), location, options, true);
      try {
        if (!table.isSparse() && options.prometheus() == null) {
          settings.requireServes(table.features(), Locations.name(location));
        }
        return table;
      } catch (RuntimeException e) {
        table.close();
        throw e;
      }
    }

    @Override
    public Streams read(StreamExecutionEnvironment env, EngineSettings settings) {
      return new Streams(
          env.fromSource(
                  options.prometheus() == null
                      ? new TableSource(this, settings)
                      : new PrometheusSource(this, options.prometheus(), settings),
                  WatermarkStrategy.noWatermarks(),
                  "Read file",
                  ParsedSerializer.TYPE)
              .uid("table-source")
              .forceNonParallel(),
          Optional.empty());
    }
  }

  /**
   * The samples topics.
   *
   * @param key the field of each row's key; null to use the Kafka key
   * @param oneReader whether one task reads all partitions, since a key's readings may lie in
   *     several
   */
  record Topic(
      KafkaSettings kafka,
      List<String> topics,
      SampleOptions options,
      @Nullable String key,
      @Nullable RegistryAccess registry,
      int partitions,
      OffsetPolicy policy,
      boolean oneReader)
      implements SampleSource {
    @Override
    public String describe() {
      return "topic " + String.join(",", topics) + (key == null ? "" : " keyed by " + key);
    }

    @Override
    public Streams read(StreamExecutionEnvironment env, EngineSettings settings) {
      if (registry != null) {
        try (SchemaRegistry schemas = registry.open()) {
          schemas.requireAccess();
        }
      }
      try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
        admin.createMissing(topics, partitions);
      }
      SingleOutputStreamOperator<Parsed> samples =
          new TopicSource(
                  kafka,
                  topics,
                  policy,
                  !settings.expireAfter().isZero(),
                  new SampleDeserializer(options, key, registry))
              .addTo(env, oneReader ? 1 : env.getParallelism());
      return new Streams(
          samples,
          policy.onLostRows() == OffsetPolicy.OnLostRows.CONTINUE
              ? Optional.of(samples.getSideOutput(TopicSource.NOTICES))
              : Optional.empty());
    }
  }
}

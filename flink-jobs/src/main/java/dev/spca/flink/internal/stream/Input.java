package dev.spca.flink.internal.stream;

import dev.spca.flink.internal.runtime.Locations;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/** Where the online job's samples come from. All that follows is the same for both. */
public sealed interface Input {
  /** How a job's identity names it. */
  String describe();

  DataStream<Parsed> read(StreamExecutionEnvironment env, Learning learning);

  /** A file, read in order by one task. */
  record Table(String location, TableOptions options) implements Input {
    @Override
    public String describe() {
      return Locations.name(location) + (options.key() == null ? "" : " keyed by " + options.key());
    }

    @Override
    public DataStream<Parsed> read(StreamExecutionEnvironment env, Learning learning) {
      return env.fromSource(
              new TableSource(location, options, learning),
              WatermarkStrategy.noWatermarks(),
              "Read file",
              ParsedSerializer.TYPE)
          .uid("table-source")
          .forceNonParallel();
    }
  }

  /**
   * The samples topic.
   *
   * @param fromStart where a job with no state begins: at the oldest record, or else at new ones
   */
  record Topic(KafkaSettings kafka, SampleOptions options, int partitions, boolean fromStart)
      implements Input {
    @Override
    public String describe() {
      return "topic " + kafka.topics().samples();
    }

    @Override
    public DataStream<Parsed> read(StreamExecutionEnvironment env, Learning learning) {
      String topic = kafka.topics().samples();
      try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
        admin.createMissing(List.of(topic), partitions);
      }
      Properties properties = kafka.clientProperties();
      properties.putIfAbsent(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
      // Offsets live in checkpoints. They are committed to the group only to show the lag.
      properties.putIfAbsent(ConsumerConfig.GROUP_ID_CONFIG, kafka.topics().prefix() + ".stream");
      properties.putIfAbsent("register.consumer.metrics", "false");
      KafkaSource<Parsed> source =
          KafkaSource.<Parsed>builder()
              .setProperties(properties)
              .setTopics(topic)
              .setStartingOffsets(
                  fromStart ? OffsetsInitializer.earliest() : OffsetsInitializer.latest())
              .setDeserializer(new SampleDeserializer(options))
              .build();
      return env.fromSource(source, WatermarkStrategy.noWatermarks(), "Read topic")
          .uid("kafka-source");
    }
  }
}

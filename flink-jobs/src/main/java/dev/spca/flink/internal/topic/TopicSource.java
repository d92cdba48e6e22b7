package dev.spca.flink.internal.topic;

import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.JobPresence;
import java.io.IOException;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/**
 * Flink's Kafka source with other readers. The connector still finds the partitions and shares them
 * out, and its stored state is still read. Its readers would not do: they store no topic id, and
 * replace an invalid offset without a word.
 */
public final class TopicSource
    implements Source<Either<Parsed, Publication>, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1L;

  /** The side output of {@link #addTo}: a notice for each loss that the job continued after. */
  public static final OutputTag<Publication> NOTICES = new OutputTag<>("notices", Publication.TYPE);

  private final KafkaSettings kafka;
  private final OffsetPolicy policy;
  private final boolean reportsCaughtUp;
  private final RecordParser parser;
  private final KafkaSource<Parsed> connector;

  /**
   * @param reportsCaughtUp whether to emit watermarks, each a time up to which all rows have been
   *     read
   */
  public TopicSource(
      KafkaSettings kafka,
      List<String> topics,
      OffsetPolicy policy,
      boolean reportsCaughtUp,
      RecordParser parser) {
    this.kafka = kafka;
    this.policy = policy;
    this.reportsCaughtUp = reportsCaughtUp;
    this.parser = parser;
    connector =
        KafkaSource.<Parsed>builder()
            .setProperties(properties(kafka))
            .setTopics(topics)
            .setStartingOffsets(
                policy.startAtEnd() ? OffsetsInitializer.latest() : OffsetsInitializer.earliest())
            .setDeserializer(parser)
            .build();
  }

  /** The rows from so many readers, with {@link #NOTICES} beside them. */
  public SingleOutputStreamOperator<Parsed> addTo(StreamExecutionEnvironment env, int readers) {
    return env.fromSource(
            this,
            WatermarkStrategy.noWatermarks(),
            "Read topic",
            Types.EITHER(parser.getProducedType(), Publication.TYPE))
        .uid("kafka-source")
        .setParallelism(readers)
        .process(new SeparateNotices(), parser.getProducedType())
        .name("Separate notices")
        .uid("kafka-source-notices")
        .setParallelism(readers);
  }

  @Override
  public SourceReader<Either<Parsed, Publication>, KafkaPartitionSplit> createReader(
      SourceReaderContext context) {
    Properties properties = properties(kafka);
    String client =
        properties.getProperty(
            KafkaSourceOptions.CLIENT_ID_PREFIX.key(),
            properties.getProperty(ConsumerConfig.GROUP_ID_CONFIG));
    properties.put(ConsumerConfig.CLIENT_ID_CONFIG, client + "-" + context.getIndexOfSubtask());
    properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    properties.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    return TopicReader.create(kafka, properties, policy, reportsCaughtUp, parser, context);
  }

  @Override
  public Boundedness getBoundedness() {
    return connector.getBoundedness();
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return connector.createEnumerator(context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws IOException {
    return connector.restoreEnumerator(context, state);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return new Position.Format();
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return connector.getEnumeratorCheckpointSerializer();
  }

  private static Properties properties(KafkaSettings kafka) {
    Properties properties = kafka.clientProperties();
    properties.remove(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG); // the policy stands for it
    properties.putIfAbsent(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    properties.put(ConsumerConfig.GROUP_ID_CONFIG, JobPresence.group(kafka));
    // Kafka's defaults are for small records: a fetch of wide rows would take a few hundred,
    // through a buffer of 64 KiB.
    properties.putIfAbsent(
        ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, Integer.toString(2 << 20));
    properties.putIfAbsent(ConsumerConfig.RECEIVE_BUFFER_CONFIG, "-1");
    return properties;
  }

  private static final class SeparateNotices
      extends ProcessFunction<Either<Parsed, Publication>, Parsed> {
    private static final long serialVersionUID = 1L;

    @Override
    public void processElement(
        Either<Parsed, Publication> element, Context context, Collector<Parsed> out) {
      if (element.isLeft()) {
        out.collect(element.left());
      } else {
        context.output(NOTICES, element.right());
      }
    }
  }
}

package dev.spca.flink.internal.online;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.job.SingleSource;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.Command;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.SampleRecords;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Queue;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The commands of the control topic. Its position is the next offset, so a checkpoint holds each
 * command once.
 */
final class ControlSource extends SingleSource<Parsed> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(ControlSource.class);

  private final KafkaSettings kafka;

  /**
   * A job that may not read the topic keeps the operator, so that its state can be restored either
   * way.
   */
  private final boolean readable;

  private ControlSource(KafkaSettings kafka, boolean readable) {
    this.kafka = kafka;
    this.readable = readable;
  }

  /** Each command once for each task that learns. */
  static DataStream<Parsed> addTo(StreamExecutionEnvironment env, KafkaSettings kafka) {
    String topic = kafka.topics().control();
    Optional<String> obstacle;
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      Optional<String> unused = admin.prepareOptional(topic, 1); // the job need not write to it
      obstacle = admin.whyUnreadable(topic);
    }
    obstacle.ifPresent(
        why ->
            LOG.warn(
                "spca control will not reach this job: it cannot read {}, because {}", topic, why));
    return env.fromSource(
            new ControlSource(kafka, obstacle.isEmpty()),
            WatermarkStrategy.noWatermarks(),
            "Read commands",
            ParsedSerializer.TYPE)
        .uid("control-source")
        .setParallelism(1) // a maximum of 1 would pass to the operator that is chained to it
        .flatMap(new ToEachTask(), ParsedSerializer.TYPE)
        .name("Address commands")
        .uid("control-routes");
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public SourceReader<Parsed, Position> createReader(SourceReaderContext context) {
    return new WaitingReader(Commands::new).withoutWatermarks();
  }

  private final class Commands implements WaitingReader.Rows {
    private final long from;
    private final Queue<WaitingReader.Placed> ready = new ArrayDeque<>();
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;

    Commands(long from) {
      this.from = from;
    }

    @Override
    public WaitingReader.@Nullable Placed next() {
      if (!readable) {
        return null;
      }
      if (consumer == null) {
        Properties properties = ClientProperties.consumer(kafka);
        properties.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        consumer =
            new KafkaConsumer<>(
                properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        TopicPartition only = new TopicPartition(kafka.topics().control(), 0);
        consumer.assign(List.of(only));
        consumer.seek(only, from);
      }
      while (ready.isEmpty()) {
        consumer.poll(Duration.ofSeconds(1)).forEach(this::take);
      }
      return ready.remove();
    }

    /**
     * A command that its sender has given up on is passed over, as are all that a new job finds.
     */
    private void take(ConsumerRecord<byte[], byte[]> record) {
      Origin origin = SampleRecords.originOf(record);
      try {
        Command command =
            Command.fromJson(Objects.requireNonNullElse(record.value(), new byte[0]), origin);
        if (command.expires() > System.currentTimeMillis()) {
          ready.add(new WaitingReader.Placed(command, record.offset() + 1));
        }
      } catch (InvalidInputException e) {
        LOG.warn("{} is no command: {}", origin, e.getMessage());
      }
    }

    @Override
    public void close() {
      Thread.interrupted(); // the consumer would not close otherwise
      Closing.quietly(consumer);
    }
  }

  /**
   * Addresses a command to every task, by a key that leads there. It has as many tasks as the
   * learner has.
   */
  private static final class ToEachTask extends RichFlatMapFunction<Parsed, Parsed> {
    private static final long serialVersionUID = 1L;

    @Override
    public void flatMap(Parsed command, Collector<Parsed> out) {
      int tasks = getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks();
      BitSet reached = new BitSet();
      for (int route = 0; reached.cardinality() < tasks; route++) {
        String key = "task " + route;
        int task =
            KeyGroupRangeAssignment.assignKeyToParallelOperator(key, Job.MAX_PARALLELISM, tasks);
        if (!reached.get(task)) {
          reached.set(task);
          out.collect(((Command) command).to(key, task + 1, tasks));
        }
      }
    }
  }
}

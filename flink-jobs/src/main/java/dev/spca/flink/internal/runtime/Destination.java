package dev.spca.flink.internal.runtime;

import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * Where a job's records go: a folder, Kafka, or both.
 *
 * @param partitions for the topics that have to be created
 */
public record Destination(@Nullable Path folder, @Nullable KafkaSettings kafka, int partitions) {

  /** Below the brokers' default maximum of 15 minutes, which Flink's own default exceeds. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(10);

  public Destination withFolder(Path other) {
    return new Destination(other, kafka, partitions);
  }

  /**
   * Adds the sinks, having created the topics.
   *
   * @param job names the Kafka transactions; two jobs that run at once must differ in it
   */
  public void attach(DataStream<Publication> records, String job) {
    if (folder != null) {
      records
          .transform("Write files", Types.VOID, new FolderWriter(folder.toString()))
          .uid("folder-sink")
          .forceNonParallel();
    }
    if (kafka != null) {
      Properties properties = ClientProperties.producer(kafka);
      properties.putIfAbsent(
          ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, Long.toString(TRANSACTION_TIMEOUT.toMillis()));
      records
          .sinkTo(
              KafkaSink.<Publication>builder()
                  .setKafkaProducerConfig(properties)
                  .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                  .setTransactionalIdPrefix(kafka.topics().prefix() + "." + job)
                  .setRecordSerializer(TopicRouter.prepare(kafka, partitions))
                  .build())
          .name("Write topics")
          .uid("kafka-sink")
          .setParallelism(records.getParallelism());
    }
  }
}

package dev.spca.flink.internal.sink;

import dev.spca.kafka.KafkaSettings;
import java.nio.file.Path;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a job's records go: a folder, Kafka, or both.
 *
 * @param partitions for the topics that have to be created
 */
public record Destination(@Nullable Path folder, @Nullable KafkaSettings kafka, int partitions) {

  /** The name of the operator that writes the folder. */
  public static final String FOLDER_WRITER = "Write files";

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
          .transform(
              FOLDER_WRITER,
              Types.VOID,
              new FolderWriter(folder.toString(), !job.equals(TopicSink.ONLINE_JOB)))
          .uid("folder-sink")
          .forceNonParallel();
    }
    if (kafka != null) {
      records
          .sinkTo(new TopicSink(kafka, partitions, job))
          .name("Write topics")
          .uid("kafka-sink")
          .setParallelism(records.getParallelism());
    }
  }
}

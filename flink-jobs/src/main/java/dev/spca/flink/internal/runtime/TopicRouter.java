package dev.spca.flink.internal.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import java.util.EnumMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends each record to its topic, and a notice in place of one that the broker would refuse. */
final class TopicRouter
    implements KafkaRecordSerializationSchema<Publication>, KafkaDatasetFacetProvider {
  private static final long serialVersionUID = 1L;

  private final Topics topics;
  private final EnumMap<Channel, Integer> largest = new EnumMap<>(Channel.class);

  private TopicRouter(Topics topics) {
    this.topics = topics;
  }

  /** Creates the output topics that are missing, and asks how large a record each takes. */
  static TopicRouter prepare(TopicAdmin admin, Topics topics, int partitions) {
    TopicRouter router = new TopicRouter(topics);
    admin.createMissing(router.topics(), partitions);
    for (Channel channel : Channel.values()) {
      router.largest.put(channel, admin.largestRecord(channel.topic(topics)));
    }
    return router;
  }

  List<String> topics() {
    return Stream.of(Channel.values()).map(channel -> channel.topic(topics)).toList();
  }

  /** Tells the sink where to look for the open transactions of an earlier run. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics())));
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      Publication record, KafkaSinkContext context, Long timestamp) {
    byte[] key = record.key().getBytes(UTF_8);
    String topic = record.channel().topic(topics);
    int limit = requireNonNull(largest.get(record.channel()));
    if (key.length + record.json().length <= limit) {
      return new ProducerRecord<>(topic, key, record.isTombstone() ? null : record.json());
    }
    String message =
        "a record of %,d bytes was not published, because %s takes at most %,d; raise its max.message.bytes, or lower --max-features"
            .formatted(record.json().length, topic, limit);
    NoticeRecord notice =
        new NoticeRecord(
            record.key(), System.currentTimeMillis(), NoticeRecord.ESTIMATE_TOO_LARGE, message);
    return new ProducerRecord<>(topics.metrics(), key, Records.toJson(notice));
  }
}

package dev.spca.flink.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.Incident;
import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends each record to its topic, and a notice in place of one that the broker would refuse. */
final class TopicRouter
    implements KafkaRecordSerializationSchema<Publication>, KafkaDatasetFacetProvider {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(TopicRouter.class);

  private final Topics topics;
  private final EnumMap<Channel, Integer> largest = new EnumMap<>(Channel.class);
  private final ArrayList<String> listed;
  private @Nullable String whyNoIncidents;
  private transient @Nullable Counter unpublished;

  private TopicRouter(Topics topics) {
    this.topics = topics;
    listed = new ArrayList<>(requiredTopics());
  }

  /** Creates the output topics that are missing, and asks how large a record each takes. */
  static TopicRouter prepare(TopicAdmin admin, Topics topics, int partitions) {
    TopicRouter router = new TopicRouter(topics);
    admin.createMissing(router.requiredTopics(), partitions);
    required().forEach(c -> router.largest.put(c, admin.largestRecord(c.topic(topics))));
    return router;
  }

  /** A login that was set up before there were incidents may lack the rights to their topic. */
  void prepareIncidents(TopicAdmin admin, int partitions) {
    String topic = topics.incidents();
    whyNoIncidents = admin.prepareOptional(topic, partitions).orElse(null);
    if (whyNoIncidents != null) {
      LOG.warn(
          "incidents are not published to {}, because {}; they go to {} as notices until the topic exists, the job may write it, and the job is started again",
          topic,
          whyNoIncidents,
          topics.metrics());
      return;
    }
    largest.put(Channel.INCIDENTS, admin.largestRecord(topic));
    if (admin.canListTransactions(List.of(topic))) {
      listed.add(topic);
    }
  }

  private static Stream<Channel> required() {
    return Stream.of(Channel.values()).filter(channel -> channel != Channel.INCIDENTS);
  }

  /** The topics without which no job runs. */
  List<String> requiredTopics() {
    return required().map(channel -> channel.topic(topics)).toList();
  }

  @Override
  public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink) {
    // The connector opens this twice, and Flink reports only the first counter of a name.
    if (unpublished == null) {
      unpublished = context.getMetricGroup().addGroup(Metrics.GROUP).counter("unpublished");
    }
  }

  /** Tells the sink where to look for the open transactions of an earlier run. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(listed)));
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      Publication record, KafkaSinkContext context, Long timestamp) {
    byte[] key = record.key().getBytes(UTF_8);
    String topic = record.channel().topic(topics);
    if (record.channel() == Channel.INCIDENTS && whyNoIncidents != null) {
      IncidentRecord incident = (IncidentRecord) Records.parse(record.json());
      return new ProducerRecord<>(topics.metrics(), key, Records.toJson(inWords(incident)));
    }
    int limit = requireNonNull(largest.get(record.channel()));
    if (key.length + record.json().length <= limit) {
      return new ProducerRecord<>(topic, key, record.isTombstone() ? null : record.json());
    }
    String message =
        "a record of %,d bytes was not published, because %s takes at most %,d; raise its max.message.bytes, or lower --max-features"
            .formatted(record.json().length, topic, limit);
    LOG.warn("key {}: {}", Texts.quote(record.key()), message);
    if (unpublished != null) {
      unpublished.inc();
    }
    NoticeRecord notice =
        new NoticeRecord(
            record.key(), System.currentTimeMillis(), NoticeRecord.ESTIMATE_TOO_LARGE, message);
    return new ProducerRecord<>(topics.metrics(), key, Records.toJson(notice));
  }

  /** Consumers of the metrics topic may be too old to read an incident, but all read notices. */
  private NoticeRecord inWords(IncidentRecord record) {
    Incident incident = record.incident();
    String event =
        incident
            .reason()
            .map(
                reason ->
                    "closed after row %d (%s)"
                        .formatted(
                            incident.lastRow().orElseThrow(),
                            reason.name().toLowerCase(Locale.ROOT)))
            .orElse("opened at row " + incident.firstRow());
    return new NoticeRecord(
        record.key(),
        record.timestamp(),
        NoticeRecord.INCIDENT_NOT_PUBLISHED,
        "incident %d %s, with the culprits %s; it is not in %s, because %s"
            .formatted(
                incident.id(),
                event,
                Texts.list(List.copyOf(incident.culprits().keySet())),
                topics.incidents(),
                whyNoIncidents));
  }
}

package dev.spca.flink.internal.sink;

import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.JobPresence;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.util.Collection;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Flink's exactly-once Kafka sink, with a {@link TransactionCommitter} around its committer. */
final class TopicSink
    implements TwoPhaseCommittingStatefulSink<Publication, KafkaWriterState, KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(TopicSink.class);

  /** The only job that has incidents. Its name is in its transactional ids, and so is fixed. */
  static final String ONLINE_JOB = "stream";

  private final KafkaSink<Publication> connector;
  private final Properties properties;
  private final KafkaSettings kafka;

  /** Creates the output topics that are missing. */
  TopicSink(KafkaSettings kafka, int partitions, String job) {
    this.kafka = kafka;
    properties = ClientProperties.transactionalProducer(kafka);
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      TopicRouter router = TopicRouter.prepare(admin, kafka.topics(), partitions);
      if (job.equals(ONLINE_JOB)) {
        JobPresence.requireNone(kafka, admin);
        router.prepareIncidents(admin, partitions);
      }
      connector =
          KafkaSink.<Publication>builder()
              .setKafkaProducerConfig(properties)
              .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
              .setTransactionalIdPrefix(kafka.topics().prefix() + "." + job)
              .setTransactionNamingStrategy(naming(admin, router))
              .setRecordSerializer(router)
              .build();
    }
  }

  /**
   * Pooled names need a right that a login may never have been given. The connector can change to
   * them from any stored state of this job, but never back.
   */
  private static TransactionNamingStrategy naming(TopicAdmin admin, TopicRouter router) {
    if (admin.canListTransactions(router.requiredTopics())) {
      return TransactionNamingStrategy.POOLING;
    }
    LOG.warn(
        "each checkpoint will leave a transactional id on the brokers; to reuse them, the job needs Kafka 3.0 and the right to Read {}",
        String.join(", ", router.requiredTopics()));
    return TransactionNamingStrategy.INCREMENTING;
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context)
      throws IOException {
    Counter losses = context.metricGroup().addGroup(Metrics.GROUP).counter("lostOutputs");
    return new TransactionCommitter(
        connector.createCommitter(context), properties, new LostOutput(kafka, losses));
  }

  @Override
  public PrecommittingStatefulSinkWriter<Publication, KafkaWriterState, KafkaCommittable>
      createWriter(WriterInitContext context) throws IOException {
    return connector.createWriter(context);
  }

  @Override
  public PrecommittingStatefulSinkWriter<Publication, KafkaWriterState, KafkaCommittable>
      restoreWriter(WriterInitContext context, Collection<KafkaWriterState> state)
          throws IOException {
    return connector.restoreWriter(context, state);
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return connector.getCommittableSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return connector.getWriterStateSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
    connector.addPostCommitTopology(committed);
  }
}

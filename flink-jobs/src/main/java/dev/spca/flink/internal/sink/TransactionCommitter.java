package dev.spca.flink.internal.sink;

import dev.spca.flink.internal.runtime.Closing;
import java.io.IOException;
import java.util.Collection;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports a transaction that is lost, which the connector would pass over. It also mends two ways
 * in which the connector fails when a restore commits the last transactions again.
 *
 * <p>The brokers may no longer know one, because they were replaced or its id has expired. The
 * connector alone would fail on it at every start.
 *
 * <p>Or it was committed, and the job died in a later transaction under the same pooled id. The
 * connector spares an id that the checkpoint names, and at a lower parallelism never uses it again.
 * That transaction would then hold back every consumer until it timed out.
 *
 * @param producer the properties of the sink's producers
 */
record TransactionCommitter(
    Committer<KafkaCommittable> connector, Properties producer, LostOutput lost)
    implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(TransactionCommitter.class);

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    connector.commit(
        requests.stream()
            .<CommitRequest<KafkaCommittable>>map(request -> new Request(request, producer, lost))
            .toList());
  }

  @Override
  public void close() {
    Closing.quietly(connector);
  }

  private record Request(
      CommitRequest<KafkaCommittable> flink, Properties producer, LostOutput lost)
      implements CommitRequest<KafkaCommittable> {
    @Override
    public void signalFailedWithUnknownReason(Throwable failure) {
      if (isRestored()
          && ExceptionUtils.findThrowable(failure, InvalidPidMappingException.class).isPresent()) {
        LOG.warn(
            "the brokers no longer know the transaction {}; unless it was committed before the job stopped, the records of that one checkpoint are lost",
            getCommittable().getTransactionalId());
        flink.signalFailedWithKnownReason(failure);
      } else {
        flink.signalFailedWithUnknownReason(failure);
      }
    }

    @Override
    public void signalFailedWithKnownReason(Throwable failure) {
      if (!isRestored() || lost.timedOut(getCommittable())) {
        lost.report(getCommittable());
      }
      if (isRestored()) {
        abortLaterTransaction();
      }
      flink.signalFailedWithKnownReason(failure);
    }

    private boolean isRestored() {
      return getCommittable().getProducer().isEmpty();
    }

    /** No writer of this run has the id yet: it becomes free at the first checkpoint. */
    private void abortLaterTransaction() {
      Properties properties = new Properties();
      properties.putAll(producer);
      properties.setProperty(
          ProducerConfig.TRANSACTIONAL_ID_CONFIG, getCommittable().getTransactionalId());
      try (Producer<byte[], byte[]> successor =
          new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer())) {
        successor.initTransactions();
      }
    }

    @Override
    public KafkaCommittable getCommittable() {
      return flink.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return flink.getNumberOfRetries();
    }

    @Override
    public void retryLater() {
      flink.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      flink.updateAndRetryLater(committable);
    }

    @Override
    public void signalAlreadyCommitted() {
      flink.signalAlreadyCommitted();
    }
  }
}

package dev.spca.flink.internal.runtime;

import java.io.IOException;
import java.util.Collection;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a job resume on brokers that no longer know its last transaction, because they were replaced
 * or its id has expired. A restore commits that transaction again, and the connector alone would
 * fail on it at every start.
 */
record TransactionCommitter(Committer<KafkaCommittable> connector)
    implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(TransactionCommitter.class);

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    connector.commit(requests.stream().<CommitRequest<KafkaCommittable>>map(Request::new).toList());
  }

  @Override
  public void close() throws Exception {
    connector.close();
  }

  private record Request(CommitRequest<KafkaCommittable> flink)
      implements CommitRequest<KafkaCommittable> {
    @Override
    public void signalFailedWithUnknownReason(Throwable failure) {
      boolean restored = getCommittable().getProducer().isEmpty();
      if (restored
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
      flink.signalFailedWithKnownReason(failure);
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

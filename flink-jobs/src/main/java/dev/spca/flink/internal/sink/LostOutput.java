package dev.spca.flink.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Records;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.TopicAdmin;
import java.util.concurrent.ExecutionException;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports a checkpoint's transaction that the brokers aborted before the job could commit it. */
record LostOutput(KafkaSettings kafka, Counter losses) {
  private static final Logger LOG = LoggerFactory.getLogger(LostOutput.class);

  /**
   * Whether a transaction that a restore could not commit had timed out, which aborts it under the
   * next epoch. If the epoch has gone further, or the aborted transaction is too young to have
   * timed out, it was committed and its id has been used again.
   */
  boolean timedOut(KafkaCommittable transaction) {
    try (TopicAdmin admin = TopicAdmin.open(kafka)) {
      return admin
          .transaction(transaction.getTransactionalId())
          .filter(found -> found.producerEpoch() == transaction.getEpoch() + 1)
          .filter(
              found ->
                  found.state() == TransactionState.COMPLETE_ABORT
                      || found.state() == TransactionState.PREPARE_ABORT)
          .filter(LostOutput::isPastItsTimeout)
          .isPresent();
    }
  }

  private static boolean isPastItsTimeout(TransactionDescription transaction) {
    return System.currentTimeMillis() - transaction.transactionStartTimeMs().orElse(0)
        >= transaction.transactionTimeoutMs();
  }

  /** The notice goes outside any transaction, so that it cannot be lost in the same way. */
  void report(KafkaCommittable transaction) {
    String message =
        "the records of one checkpoint are lost: the brokers aborted the transaction %s before the job could commit it. The models are whole. If the job may pause or be down for so long, raise transaction.timeout.ms in --kafka-config"
            .formatted(transaction.getTransactionalId());
    LOG.warn("{}", message);
    losses.inc();
    NoticeRecord notice =
        new NoticeRecord(
            kafka.topics().prefix(), System.currentTimeMillis(), NoticeRecord.LOST_OUTPUT, message);
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(
            ClientProperties.producer(kafka),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      producer
          .send(
              new ProducerRecord<>(
                  kafka.topics().metrics(), notice.key().getBytes(UTF_8), Records.toJson(notice)))
          .get();
    } catch (ExecutionException e) {
      throw new KafkaException("cannot report lost output", e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}

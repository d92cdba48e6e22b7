package dev.spca.flink.internal.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spca.flink.Data;
import dev.spca.flink.internal.job.Job;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Properties;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobInfo;
import org.apache.flink.api.common.JobInfoImpl;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.TaskInfoImpl;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.metrics.SimpleCounter;
import org.apache.flink.metrics.groups.SinkCommitterMetricGroup;
import org.apache.flink.runtime.metrics.groups.InternalSinkCommitterMetricGroup;
import org.apache.flink.runtime.metrics.groups.UnregisteredMetricGroups;
import org.apache.flink.streaming.runtime.operators.sink.committables.CommitRequestImpl;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

class TransactionCommitterTest {
  private final KafkaSettings kafka = SharedBroker.withNewTopics(1);

  /** Of the third task, which a job of one task no longer has. */
  private final String id = kafka.topics().prefix() + ".stream-2-0";

  private String timeout = "600000";

  @Test
  void aRestoreEndsTheTransactionThatADeadJobLeftOpenUnderAReusedId() throws Exception {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      try (Producer<String, String> checkpointed = begin()) {
        checkpointed.commitTransaction();
      }
      TransactionDescription stored = describe(admin);
      begin().close(Duration.ZERO);
      assertThat(describe(admin).state()).isEqualTo(TransactionState.ONGOING);

      OnlyTask task = new OnlyTask();
      KafkaCommittable restored =
          new KafkaCommittable(stored.producerId(), (short) stored.producerEpoch(), id, null);
      try (Committer<KafkaCommittable> committer =
          new TopicSink(kafka, 1, "stream").createCommitter(task)) {
        committer.commit(List.of(new CommitRequestImpl<>(restored, task.metricGroup()) {}));
      }

      assertThat(describe(admin).state()).isEqualTo(TransactionState.EMPTY);
    }
    assertThat(notices()).isEmpty();
  }

  @Test
  void aTransactionThatTimedOutIsReportedAsLostOutput() throws Exception {
    timeout = "1000";
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      begin().close(Duration.ZERO);
      TransactionDescription stored = describe(admin);
      await()
          .atMost(Data.PATIENCE)
          .until(() -> describe(admin).state() == TransactionState.COMPLETE_ABORT);

      OnlyTask task = new OnlyTask();
      KafkaCommittable restored =
          new KafkaCommittable(stored.producerId(), (short) stored.producerEpoch(), id, null);
      try (Committer<KafkaCommittable> committer =
          new TopicSink(kafka, 1, "stream").createCommitter(task)) {
        committer.commit(List.of(new CommitRequestImpl<>(restored, task.metricGroup()) {}));
      }
    }

    assertThat(notices()).extracting(NoticeRecord::kind).containsExactly(NoticeRecord.LOST_OUTPUT);
  }

  @Test
  void aLaterTransactionThatAFailingJobAbortedIsNoLoss() throws Exception {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      try (Producer<String, String> later = begin()) {
        later.abortTransaction();
      }
      await()
          .atMost(Data.PATIENCE)
          .until(() -> describe(admin).state() == TransactionState.COMPLETE_ABORT);
      TransactionDescription aborted = describe(admin);

      KafkaCommittable earlier =
          new KafkaCommittable(
              aborted.producerId(), (short) (aborted.producerEpoch() - 1), id, null);

      assertThat(new LostOutput(kafka, new SimpleCounter()).timedOut(earlier)).isFalse();
    }
  }

  private List<NoticeRecord> notices() {
    return Data.committed(kafka, kafka.topics().metrics(), NoticeRecord.class);
  }

  /** A producer with one record in an open transaction. */
  private Producer<String, String> begin() throws Exception {
    Properties properties = kafka.clientProperties();
    properties.setProperty("transactional.id", id);
    properties.setProperty("transaction.timeout.ms", timeout);
    Producer<String, String> producer =
        new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
    producer.initTransactions();
    producer.beginTransaction();
    producer.send(new ProducerRecord<>(kafka.topics().scores(), "a record")).get();
    return producer;
  }

  private TransactionDescription describe(Admin admin) throws Exception {
    return admin.describeTransactions(List.of(id)).description(id).get();
  }

  private static final class OnlyTask implements CommitterInitContext {
    @Override
    public SinkCommitterMetricGroup metricGroup() {
      return InternalSinkCommitterMetricGroup.wrap(
          UnregisteredMetricGroups.createUnregisteredOperatorMetricGroup());
    }

    @Override
    public OptionalLong getRestoredCheckpointId() {
      return OptionalLong.of(2);
    }

    @Override
    public JobInfo getJobInfo() {
      return new JobInfoImpl(new JobID(), "stream");
    }

    @Override
    public TaskInfo getTaskInfo() {
      return new TaskInfoImpl("Committer", Job.MAX_PARALLELISM, 0, 1, 0);
    }
  }
}

package dev.spca.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.sample.Command;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Sends commands to the online job, and waits until a checkpoint holds them. */
public record ControlClient(KafkaSettings kafka, Duration patience) {

  /**
   * Returns how many keys matched.
   *
   * @param until when a pause ends; {@link Long#MAX_VALUE} for never
   * @throws InvalidInputException if no job answers
   */
  public int send(Command.Verb verb, String pattern, long until) throws InterruptedException {
    String topic = kafka.topics().control();
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      if (!admin.missing(List.of(topic)).isEmpty()) {
        throw new InvalidInputException(
            "no job is listening: there is no topic %s, which spca stream makes as it starts"
                .formatted(topic));
      }
    }
    try (RecordConsumer answers = RecordConsumer.open(kafka, kafka.topics().metrics());
        Producer<byte[], byte[]> producer =
            new KafkaProducer<>(
                ClientProperties.producer(kafka),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
      answers.seek(Instant.now().plus(Duration.ofDays(1)));
      Command command =
          Command.of(verb, pattern, until, Instant.now().plus(patience).toEpochMilli());
      producer.send(new ProducerRecord<>(topic, 0, null, command.toJson().getBytes(UTF_8))).get();
      return await(command, answers);
    } catch (ExecutionException e) {
      throw KafkaFailures.explain(
          kafka, e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e));
    }
  }

  /**
   * The receipts are written in the checkpoint's transactions, and so are read only once that is
   * complete.
   */
  private int await(Command command, RecordConsumer answers) {
    Map<Integer, Integer> keysByTask = new HashMap<>();
    while (System.currentTimeMillis() < command.expires()) {
      for (OutputRecord record : answers.poll(Duration.ofMillis(200))) {
        Command.Receipt receipt =
            record instanceof NoticeRecord notice && notice.kind().equals(NoticeRecord.COMMAND_DONE)
                ? Command.Receipt.parse(notice.message()).orElse(null)
                : null;
        if (receipt != null && receipt.id().equals(command.id())) {
          keysByTask.put(receipt.task(), receipt.keys());
          if (keysByTask.size() == receipt.tasks()) {
            return keysByTask.values().stream().mapToInt(keys -> keys).sum();
          }
        }
      }
    }
    throw new InvalidInputException(
        "no job with --topic-prefix %s has confirmed the command in %d s, and none that starts later will take it. If one is running, its checkpoints may be further apart: see spca status, and raise --timeout"
            .formatted(kafka.topics().prefix(), patience.toSeconds()));
  }
}

package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleFormat;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.SampleRecords;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The commands that write to and read from the topics, on a real broker. */
class ProduceCommandTest {
  @TempDir Path folder;
  private final KafkaSettings kafka = SharedBroker.withNewPrefix();

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void theJobsParserReadsBackExactlyWhatTheFileHeld(SampleFormat format) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("rows.csv"),
            "unit,\"a\"\"\\\",b\né,0.1,NA\nq,oops,1\nq,-1e-300,3.0000000000000004\n");
    Invocation run =
        Invocation.of(
            "produce",
            "--input",
            file,
            "--key=unit",
            "--format",
            format,
            "--topic-prefix",
            kafka.topics().prefix(),
            "--partitions=1",
            "--bootstrap-servers",
            kafka.bootstrapServers());
    assertThat(run.output()).isEmpty();
    assertThat(run.err()).contains("Sent 2 rows");

    List<Sample> samples = read(kafka.topics().samples());
    assertThat(samples).extracting(Sample::key).containsExactly("é", "q");
    assertThat(samples.get(0).values()).containsExactly(0.1, Double.NaN);
    assertThat(samples.get(1).values()).containsExactly(-1e-300, 3.0000000000000004);
    assertThat(samples.get(0).names())
        .isEqualTo(format == SampleFormat.OBJECT ? List.of("a\"\\", "b") : List.of());
  }

  @Test
  void aRowKeepsItsKeyAndTimeOnTheTopicThatIsNamed() throws IOException {
    String topic = kafka.topics().prefix() + "-plant";
    Path file =
        Files.writeString(
            folder.resolve("old.jsonl"),
            "{\"tags\":{\"host\":\"h\"},\"at\":\"1969-12-31T23:59:59Z\",\"fields\":{\"a\":1}}\n");
    Invocation.of(
            "produce",
            "--input",
            file,
            "--key=tags.host",
            "--time=at",
            "--features-at=fields",
            "--samples-topic=" + topic,
            "--partitions=1",
            "--bootstrap-servers",
            kafka.bootstrapServers())
        .output();

    assertThat(read(topic))
        .extracting(Sample::key, Sample::time, Sample::names)
        .containsExactly(tuple("h", -1000L, List.of("a")));
  }

  @Test
  void aReportIsWrittenFromTheTopicsOnceTheyHaveRecords() {
    KafkaSettings service = SharedBroker.withNewTopics(TopicAdmin.DEFAULT_PARTITIONS);
    Path page = folder.resolve("report.html");
    Object[] report = {
      "report",
      "--bootstrap-servers",
      service.bootstrapServers(),
      "--topic-prefix",
      service.topics().prefix(),
      "--output",
      page
    };
    Invocation.of(report).assertMistake("no records");
    try (var producer =
        new KafkaProducer<>(
            ClientProperties.producer(service),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      NoticeRecord notice = new NoticeRecord("pump-9", 0, NoticeRecord.TOO_FEW_ROWS, "only 3 rows");
      Future<?> unused =
          producer.send(new ProducerRecord<>(service.topics().metrics(), Records.toJson(notice)));
    }
    Invocation.of(report).output();
    assertThat(page).content(UTF_8).contains("pump-9", "only 3 rows");
  }

  private List<Sample> read(String topic) {
    SampleParser parser = new SampleParser(SampleOptions.defaults());
    TopicPartition partition = new TopicPartition(topic, 0);
    List<Sample> samples = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(
            ClientProperties.consumer(kafka),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          SampleRecords.parse(record, parser).forEach(row -> samples.add((Sample) row));
        }
      }
    }
    return samples;
  }
}

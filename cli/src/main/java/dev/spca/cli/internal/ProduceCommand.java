package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.commandline.internal.flags.TopicFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.prometheus.PrometheusOptions;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleFormat;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.InputOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.SampleRecords;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "produce",
    header = "Send a file's rows to the samples topic.",
    description =
        "%nThe file is read as 'stream --input' reads it. Bad rows are counted, not sent.")
final class ProduceCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ProduceCommand.class);

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "The rows to send; - is standard input.")
  private @Nullable String file;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "object, array, csv or packed. Only objects carry the features' names; packed is the"
              + " fastest. Default: object, or array for a file without names.")
  private @Nullable SampleFormat format;

  @Option(
      names = "--rate",
      paramLabel = "ROWS",
      description = "At most this many rows a second, to replay a recording. Default: no limit.")
  private double rate = Double.POSITIVE_INFINITY;

  @Option(
      names = "--samples-topic",
      paramLabel = "NAME",
      description = "Send to this topic in place of PREFIX.samples.")
  private @Nullable String samplesTopic;

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  @Mixin
  private InputFlags table = new InputFlags(List.of(InputOptions.ALL, PrometheusOptions.ALL));

  private final FeatureMatcher matcher = new FeatureMatcher();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
  private final AtomicLong delivered = new AtomicLong();
  private String topic = "";
  private long unfit;

  @Override
  public Integer call() throws IOException {
    if (!(rate > 0)) {
      throw new InvalidInputException("--rate must be more than 0, not " + rate);
    }
    String input = table.requireLocation(file);
    KafkaSettings settings = kafka.settings();
    topic =
        samplesTopic == null
            ? settings.topics().samples()
            : TopicFlags.checked(samplesTopic, settings);
    TableOptions options = table.tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT);
    try (TableReader reader = FileProgress.openTable(input, options, true)) {
      send(reader, settings, prepare(settings));
    } catch (KafkaException e) {
      failure.compareAndSet(null, e);
    } finally {
      // Also after a failure, since what was sent stays sent.
      if (delivered.get() > 0) {
        System.err.printf(
            "Sent %s to %s%s.%n",
            ModelTable.counted(delivered.get(), "row"),
            topic,
            unfit > 0 ? ", but not " + ModelTable.counted(unfit, "other") : "");
      }
    }
    Exception failed = failure.get();
    if (failed != null) {
      throw KafkaFailures.explain(settings, failed);
    }
    if (unfit > delivered.get()) {
      throw new InvalidInputException(
          "most rows of " + Locations.name(input) + " could not be sent");
    }
    return 0;
  }

  /** Creates the topic if need be, and returns the size of the largest record that it takes. */
  private int prepare(KafkaSettings settings) {
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      admin.createMissing(List.of(topic), kafka.partitions());
      return admin.largestRecord(topic) - SampleRecords.HEADER_BYTES;
    }
  }

  private void send(TableReader reader, KafkaSettings settings, int largest) throws IOException {
    SampleFormat chosen =
        format != null
            ? format
            : reader.isNamed() || reader.isSparse() ? SampleFormat.OBJECT : SampleFormat.ARRAY;
    if (reader.isSparse() && reader.features().isEmpty()) {
      if (chosen != SampleFormat.OBJECT) {
        throw new InvalidInputException(
            "sparse rows need their names, which only --format object carries");
      }
      LOG.warn("only the non-zeros are sent; give 'spca stream' --absent zero");
    }
    if (chosen != SampleFormat.OBJECT && reader.isNamed()) {
      LOG.warn("this --format carries no names; give them to 'spca stream' with --columns");
    }
    Producer<byte[], byte[]> producer =
        new KafkaProducer<>(
            ClientProperties.producer(settings),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    try {
      long start = System.nanoTime();
      long sent = 0;
      for (Parsed row = reader.next(); row != null && failure.get() == null; row = reader.next()) {
        if (row instanceof Sample sample && !sample.paused()) {
          var record = record(sample, reader, chosen, largest);
          if (record != null) {
            waitUntil(start + (long) (1e9 * sent++ / rate));
            Future<?> unused = producer.send(record, (metadata, error) -> acknowledge(error));
          }
        }
      }
    } finally {
      producer.close(failure.get() == null ? Duration.ofMinutes(5) : Duration.ZERO);
    }
  }

  /** Null for a row that cannot be sent. */
  private @Nullable ProducerRecord<byte[], byte[]> record(
      Sample sample, TableReader reader, SampleFormat chosen, int largest) {
    boolean ownNames =
        chosen == SampleFormat.OBJECT && (sample.sparse() || !sample.names().isEmpty());
    List<String> features = ownNames ? sample.names() : reader.features();
    Parsed matched = ownNames ? sample : matcher.match(sample, features);
    if (matched instanceof Rejection rejection) {
      return skip(sample, rejection.reason());
    }
    byte[] key = sample.key().getBytes(UTF_8);
    byte[] value = chosen.encode(((Sample) matched).values(), features);
    if (key.length + value.length > largest) {
      return skip(sample, "it is larger than the topic's max.message.bytes; try --format packed");
    }
    return SampleRecords.of(topic, key, value, chosen, sample.time());
  }

  private @Nullable ProducerRecord<byte[], byte[]> skip(Sample sample, String reason) {
    if (unfit++ == 0) {
      LOG.warn("{} is not sent: {}", sample.origin(), reason);
    }
    return null;
  }

  private void acknowledge(@Nullable Exception error) {
    if (error == null) {
      delivered.incrementAndGet();
    } else {
      failure.compareAndSet(null, error);
    }
  }

  private static void waitUntil(long nanoTime) {
    while (nanoTime - System.nanoTime() > 0) {
      LockSupport.parkNanos(nanoTime - System.nanoTime());
    }
  }
}

package dev.spca.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.testkit.internal.problems.Planted;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends seeded samples in rounds of one for each key. Some are bad, so that some are rejected. */
final class Feed implements AutoCloseable {
  static final List<String> KEYS = IntStream.range(0, 8).mapToObj(i -> "key-" + i).toList();

  /** Each key's last sample. Its rejection shows that the job has taken all the others. */
  static final String LAST = "the last sample";

  private static final int FEATURES = 40;
  private static final int BAD_ONE_IN = 50;
  private static final int ROUND_MILLIS = 80;

  // Every key has a fault now and then, so that incidents open and close.
  private static final int FAULT_EVERY = 150;
  private static final int FAULT_ROUNDS = 5;
  private static final double FAULT_SIZE = 20;

  private final String topic;
  private final Instant start;
  private final Random random;
  private final List<Planted> problems;
  private final Producer<byte[], byte[]> producer;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
  private int rounds;

  /**
   * @param start the first round's time. Two feeds with one seed and one start send the same.
   */
  Feed(KafkaSettings kafka, long seed, Instant start) {
    this.start = start;
    topic = kafka.topics().samples();
    random = new Random(seed);
    problems = KEYS.stream().map(key -> new Planted(FEATURES, random.nextLong())).toList();
    Properties properties = ClientProperties.producer(kafka);
    properties.setProperty(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, "600000");
    properties.setProperty(ProducerConfig.MAX_BLOCK_MS_CONFIG, "600000");
    producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  void send(int count) {
    for (int i = 0; i < count; i++) {
      for (int key = 0; key < KEYS.size(); key++) {
        put(KEYS.get(key), next(problems.get(key)));
      }
      rounds++;
    }
  }

  /** Goes on sending at a steady rate, also while the job or the broker is down. */
  void flow() {
    Future<?> unused =
        clock.scheduleAtFixedRate(() -> send(1), 0, ROUND_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Sends many rounds at once, among those that flow. */
  void burst(int count) throws InterruptedException, ExecutionException {
    clock.submit(() -> send(count)).get();
  }

  /** Ends each key's samples with {@link #LAST}, and returns the number of rounds before it. */
  int finish() throws InterruptedException {
    clock.shutdown();
    if (!clock.awaitTermination(1, TimeUnit.MINUTES)) {
      throw new IllegalStateException("the broker takes no samples");
    }
    KEYS.forEach(key -> put(key, LAST));
    producer.flush();
    if (failure.get() != null) {
      throw new IllegalStateException("a sample was not delivered", failure.get());
    }
    return rounds;
  }

  private String next(Planted problem) {
    if (rounds > 0 && random.nextInt(BAD_ONE_IN) == 0) {
      return random.nextBoolean() ? "[1, 2, 3]" : "{broken";
    }
    double[] row = problem.next(1).row(0);
    if (rounds % FAULT_EVERY >= FAULT_EVERY - FAULT_ROUNDS) {
      for (int j = 0; j < FEATURES; j += 7) {
        row[j] += FAULT_SIZE;
      }
    }
    return Arrays.toString(row);
  }

  private void put(String key, String value) {
    long time = start.toEpochMilli() + (long) rounds * ROUND_MILLIS;
    Future<RecordMetadata> unused =
        producer.send(
            new ProducerRecord<>(topic, null, time, key.getBytes(UTF_8), value.getBytes(UTF_8)),
            (sent, error) -> failure.compareAndSet(null, error));
  }

  @Override
  public void close() {
    clock.shutdownNow();
    producer.close(Duration.ZERO);
  }
}

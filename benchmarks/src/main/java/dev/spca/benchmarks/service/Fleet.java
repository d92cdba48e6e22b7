package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import java.util.random.RandomGenerator;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Devices that send each reading as a JSON message of its own. Every device has a short fault from
 * time to time, and a few readings are late or are no numbers. Half the devices stay. Each of the
 * others is soon replaced by one with a new key, and is never heard again.
 */
final class Fleet implements AutoCloseable {
  static final int DEVICES = 200;
  static final int SENSORS = 10;
  static final int ROWS_A_SECOND = 2;

  /** The flags that read these messages. */
  static final List<String> FLAGS =
      List.of(
          "--time=time",
          "--names-from=sensor",
          "--values-from=value",
          "--every=500ms",
          "--lateness=1s");

  private static final int LIFE_IN_ROWS = 400;
  private static final int ROWS_BETWEEN_FAULTS = 300;
  private static final int ROWS_OF_A_FAULT = 15;
  private static final long FIRST_TIME = 1_790_000_000_000L;

  private final String topic;
  private final Producer<byte[], byte[]> producer;
  private final RandomGenerator random = new SplittableRandom(1);
  private long rows;

  Fleet(KafkaSettings kafka) {
    topic = kafka.topics().samples();
    producer =
        new KafkaProducer<>(
            ClientProperties.producer(kafka), new ByteArraySerializer(), new ByteArraySerializer());
  }

  long readings() {
    return rows * DEVICES * SENSORS;
  }

  /** Sends the next row of every device. */
  void sendRow() {
    long time = FIRST_TIME + 1000 * rows / ROWS_A_SECOND;
    for (int device = 0; device < DEVICES; device++) {
      long age = rows + (long) device * LIFE_IN_ROWS / DEVICES;
      boolean stays = device % 2 == 0;
      String key = "device-" + device + "-" + (stays ? 0 : age / LIFE_IN_ROWS);
      boolean faulty = age % ROWS_BETWEEN_FAULTS >= ROWS_BETWEEN_FAULTS - ROWS_OF_A_FAULT;
      double[] loads = {3 * random.nextGaussian(), 2 * random.nextGaussian(), 0};
      for (int sensor = 0; sensor < SENSORS; sensor++) {
        double fault = faulty && sensor == device % SENSORS ? 12 : 0;
        double value = loads[sensor % loads.length] + random.nextGaussian() + fault;
        send(key, "device-" + device + ".s" + sensor, time, value);
      }
    }
    producer.flush();
    rows++;
  }

  private void send(String key, String sensor, long time, double value) {
    int luck = random.nextInt(2000);
    String message =
        "{\"time\":"
            + (luck == 0 && rows > 0 ? time - 10_000 : time)
            + ",\"sensor\":\""
            + sensor
            + "\",\"value\":"
            + (luck == 1 ? "\"broken\"" : Double.toString(Math.round(1e4 * value) / 1e4))
            + "}";
    Future<RecordMetadata> unused = // a loss shows as rows that never arrive
        producer.send(new ProducerRecord<>(topic, key.getBytes(UTF_8), message.getBytes(UTF_8)));
  }

  @Override
  public void close() {
    producer.close();
  }
}

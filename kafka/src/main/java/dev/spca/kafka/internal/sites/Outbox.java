package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.KafkaFailures;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes one topic's messages, in order and outside any transaction, so that they wait for no
 * checkpoint. While the brokers are away it keeps trying. Any thread may use it.
 */
final class Outbox implements AutoCloseable {
  /** Larger records would only make a fetch wait longer. */
  private static final int LARGEST_FRAME = 1 << 20;

  private final KafkaSettings settings;
  private final KafkaProducer<byte[], byte[]> producer;
  private final String topic;
  private final int frameSize;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  private volatile Future<?> last = CompletableFuture.completedFuture(true);

  Outbox(KafkaSettings settings, String topic, int largestRecord) {
    this.settings = settings;
    this.topic = topic;
    frameSize = Math.min(LARGEST_FRAME, largestRecord);
    Properties properties = ClientProperties.producer(settings);
    properties.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    properties.setProperty(ProducerConfig.LINGER_MS_CONFIG, "0");
    properties.setProperty(ProducerConfig.BATCH_SIZE_CONFIG, "0");
    properties.setProperty(ProducerConfig.ACKS_CONFIG, "all");
    properties.setProperty(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, "true");
    properties.setProperty(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, "" + Integer.MAX_VALUE);
    properties.setProperty(ProducerConfig.MAX_BLOCK_MS_CONFIG, "" + Integer.MAX_VALUE);
    producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Does not wait for the brokers. A later call throws if they refuse it. */
  synchronized void send(Frame.Label label, Message message) {
    for (Frame frame : Frame.split(label, message.toBytes(), frameSize)) {
      requireNoFailure();
      last =
          producer.send(
              new ProducerRecord<>(topic, 0, null, frame.toBytes()),
              (where, refusal) -> failure.compareAndSet(null, refusal));
    }
  }

  /** Is done when the brokers have what was sent so far, or have refused it. */
  Future<?> last() {
    return last;
  }

  /** Waits until the brokers have everything that was sent. */
  void flush() {
    producer.flush();
    requireNoFailure();
  }

  void requireNoFailure() {
    Exception refusal = failure.get();
    if (refusal != null) {
      throw KafkaFailures.explain(settings, refusal);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}

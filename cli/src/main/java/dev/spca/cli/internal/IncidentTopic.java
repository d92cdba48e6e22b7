package dev.spca.cli.internal;

import dev.spca.formats.IncidentRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.internal.TopicAdmin;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the incidents topic, which an older deployment may lack. */
public final class IncidentTopic {
  private static final Logger LOG = LoggerFactory.getLogger(IncidentTopic.class);

  private IncidentTopic() {}

  /** Passes on all its committed records, or warns of why there are none. */
  public static void read(KafkaSettings kafka, Consumer<? super IncidentRecord> action) {
    String topic = kafka.topics().incidents();
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      Optional<String> obstacle = admin.whyUnreadable(topic);
      if (obstacle.isPresent()) {
        LOG.warn("no incidents are shown: {} cannot be read, because {}", topic, obstacle.get());
        return;
      }
    }
    try (RecordConsumer consumer = RecordConsumer.open(kafka, topic)) {
      consumer.readToEnd(
          record -> {
            if (record instanceof IncidentRecord incident) {
              action.accept(incident);
            }
          });
    }
  }
}

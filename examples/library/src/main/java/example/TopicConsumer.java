package example;

import dev.spca.core.Score;
import dev.spca.core.Scorer;
import dev.spca.formats.IncidentRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.LatestEstimates;
import dev.spca.kafka.RecordConsumer;

/** Reads what {@code spca stream} has published. Argument: HOST:PORT. */
public class TopicConsumer {
  public static void main(String[] args) {
    KafkaSettings kafka = KafkaSettings.of(args[0]); // also withTopics, withConfigFile

    // Score your own rows with a key's latest model; refresh() takes in newer ones.
    try (LatestEstimates estimates = LatestEstimates.open(kafka)) {
      Scorer scorer = estimates.get("south").orElseThrow().model().scorer();
      Score score = scorer.score(50, 50, 50, 50, 50, 70);
      System.out.println("alarm: " + score.alarm());
    }

    // Read the incidents so far. To follow them as they come, call poll in a loop.
    try (RecordConsumer consumer = RecordConsumer.open(kafka, kafka.topics().incidents())) {
      consumer.readToEnd(
          record -> {
            if (record instanceof IncidentRecord change) {
              System.out.println(change.key() + " " + change.incident());
            }
          });
    }
  }
}

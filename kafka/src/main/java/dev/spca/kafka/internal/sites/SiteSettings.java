package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.kafka.KafkaSettings;
import java.nio.file.Path;

/**
 * Who a site is, and which fit it joins.
 *
 * @param stateFolder for its saved states
 * @param logFile for the log of what it sends
 */
public record SiteSettings(
    KafkaSettings kafka,
    String fit,
    String name,
    SitePolicy policy,
    Path stateFolder,
    Path logFile) {
  FitTopics topics() {
    return new FitTopics(kafka.topics().prefix(), fit);
  }
}

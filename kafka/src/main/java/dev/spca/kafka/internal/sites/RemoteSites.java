package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The sites of a fit, as its centre knows them: by name alone.
 *
 * @param names in the order in which their replies are added
 * @param timeout how long a site may be silent while the centre waits for it
 */
public record RemoteSites(KafkaSettings kafka, String fit, List<String> names, Duration timeout)
    implements Serializable {
  /** How often the centre and the sites show that they are there. */
  static final Duration HEARTBEAT = Duration.ofSeconds(1);

  private static final Duration SHORTEST_TIMEOUT = HEARTBEAT.multipliedBy(3);

  public RemoteSites {
    names = List.copyOf(names);
    FitTopics.checkName("with --remote-sites, --name", fit);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(FitTopics.checkName("each name in --remote-sites", name))) {
        throw new InvalidInputException("--remote-sites names " + name + " twice");
      }
    }
    if (names.isEmpty() || names.size() > SiteParameters.MAX_SITES) {
      throw new InvalidInputException(
          "--remote-sites takes 1 to %d names, not %d"
              .formatted(SiteParameters.MAX_SITES, names.size()));
    }
    if (timeout.compareTo(SHORTEST_TIMEOUT) < 0) {
      throw new InvalidInputException(
          "--site-timeout must be at least %ds".formatted(SHORTEST_TIMEOUT.toSeconds()));
    }
  }

  FitTopics topics() {
    return new FitTopics(kafka.topics().prefix(), fit);
  }
}

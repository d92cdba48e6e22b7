package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.input.LocalClock;
import dev.spca.formats.internal.sample.Sample;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Notices local times in which an hour comes twice, and proposes a zone whose clocks went back
 * then.
 */
final class ZoneAdvice {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  /** One for each rule by which many people's clocks change. */
  private static final List<String> ZONES =
      List.of(
          "Europe/Berlin",
          "Europe/London",
          "Europe/Athens",
          "America/New_York",
          "Australia/Sydney");

  private ZoneAdvice() {}

  /** {@code samples} are those of one key, read as if their times were in UTC. */
  static Optional<Proposal> of(List<Sample> samples) {
    Map<List<String>, Long> last = new HashMap<>();
    for (Sample sample : samples) {
      Long before = last.put(sample.names(), sample.time());
      if (before != null
          && sample.time() != Sample.NO_TIME
          && before - sample.time() >= HOUR / 2
          && before - sample.time() < HOUR) {
        Optional<ZoneId> zone =
            Stream.concat(Stream.of(ZoneId.systemDefault()), ZONES.stream().map(ZoneId::of))
                .filter(
                    each ->
                        LocalClock.comesTwice(sample.time(), each)
                            && LocalClock.comesTwice(before, each))
                .findFirst();
        if (zone.isPresent()) {
          return Optional.of(
              Proposal.of(
                  "--zone",
                  zone.get().getId(),
                  "the times go back by an hour as the clocks there did; give your own zone if it is another"));
        }
      }
    }
    return Optional.empty();
  }
}

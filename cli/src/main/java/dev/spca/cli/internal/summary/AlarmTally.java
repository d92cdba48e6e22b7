package dev.spca.cli.internal.summary;

import dev.spca.core.Score;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts a key's alarms, and the features that contributed most to them. */
public final class AlarmTally {
  /** A feature, and the number of alarms in which it contributed most. */
  public record Culprit(String feature, long alarms) {}

  private final Map<String, Long> culprits = new HashMap<>();
  private long rows;
  private long alarms;

  public void add(Score score) {
    rows++;
    if (score.alarm()) {
      alarms++;
      score.statistics().stream()
          .flatMap(statistics -> statistics.contributions().keySet().stream())
          .findFirst()
          .ifPresent(feature -> culprits.merge(feature, 1L, Long::sum));
    }
  }

  public long rows() {
    return rows;
  }

  public long alarms() {
    return alarms;
  }

  /** The most frequent first. */
  public List<Culprit> culprits(int count) {
    return culprits.entrySet().stream()
        .map(entry -> new Culprit(entry.getKey(), entry.getValue()))
        .sorted(
            Comparator.comparingLong(Culprit::alarms).reversed().thenComparing(Culprit::feature))
        .limit(count)
        .toList();
  }
}

package dev.spca.monitoring.internal;

import dev.spca.formats.IncidentRecord;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Each key's current incident. Incidents and the other records come from different topics, in no
 * common order, so their timestamps decide which is the newer.
 */
final class IncidentBoard {
  /** A closed incident stays for this long, so that one between two scrapes is not missed. */
  private static final long HOLD_MILLIS = Duration.ofMinutes(2).toMillis();

  /**
   * An incident as it opened. Its culprits are labels, and so must not change when it closes.
   *
   * @param closedAt empty while it is open
   */
  record Current(IncidentRecord opening, OptionalLong closedAt) {
    boolean isOpen() {
      return closedAt.isEmpty();
    }
  }

  private final Map<String, Current> current = new HashMap<>();
  private final long countFrom;
  private long opened;

  /** Incidents before {@code countFrom} are followed, but not counted. */
  IncidentBoard(long countFrom) {
    this.countFrom = countFrom;
  }

  void accept(String key, IncidentRecord record) {
    if (!record.incident().isOpen()) {
      close(key, record.timestamp());
      if (record.timestamp() < countFrom - HOLD_MILLIS) {
        current.remove(key); // the replayed past takes no room
      }
      return;
    }
    opened += record.timestamp() >= countFrom ? 1 : 0;
    if (current.size() < Fleet.MAX_COUNTED_KEYS || current.containsKey(key)) {
      current.put(key, new Current(record, OptionalLong.empty()));
    }
  }

  /** Closes the key's incident, unless it opened later than this. */
  void close(String key, long timestamp) {
    Current found = current.get(key);
    if (found != null && found.isOpen() && found.opening().timestamp() <= timestamp) {
      current.put(key, new Current(found.opening(), OptionalLong.of(timestamp)));
    }
  }

  /** A key that has fewer rows than when its incident opened has begun again without its state. */
  void sawRows(String key, long rows, long timestamp) {
    Current found = current.get(key);
    if (found != null
        && timestamp > found.opening().timestamp()
        && rows < found.opening().incident().firstRow()) {
      close(key, timestamp);
    }
  }

  /**
   * Forgets incidents that closed a while ago, and old ones of keys that are no longer heard of.
   */
  void forget(long now, long oldest, Predicate<String> isHeard) {
    current
        .entrySet()
        .removeIf(
            entry ->
                entry.getValue().isOpen()
                    ? entry.getValue().opening().timestamp() < oldest
                        && !isHeard.test(entry.getKey())
                    : entry.getValue().closedAt().orElseThrow() < now - HOLD_MILLIS);
  }

  /** So many at most: the open before the closed, and the earlier before the later. */
  Map<String, Current> first(int count) {
    Map<String, Current> chosen = new TreeMap<>();
    current.entrySet().stream()
        .sorted(
            Map.Entry.<String, Current>comparingByValue(
                    Comparator.<Current, Boolean>comparing(incident -> !incident.isOpen())
                        .thenComparingLong(incident -> incident.opening().timestamp()))
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(count)
        .forEachOrdered(entry -> chosen.put(entry.getKey(), entry.getValue()));
    return chosen;
  }

  long open() {
    return current.values().stream().filter(Current::isOpen).count();
  }

  long opened() {
    return opened;
  }
}

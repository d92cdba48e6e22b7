package dev.spca.monitoring.internal;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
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
   * An incident, from its opening.
   *
   * @param latest as it stands. Its culprits are labels, and so do not change when it closes
   * @param closedAt empty while it is open
   */
  record Current(IncidentRecord opening, Incident latest, boolean critical, OptionalLong closedAt) {
    boolean isOpen() {
      return closedAt.isEmpty();
    }

    Current closed(long timestamp, boolean wasCritical) {
      return isOpen()
          ? new Current(opening, latest, critical || wasCritical, OptionalLong.of(timestamp))
          : this;
    }

    /** With news, if that is of this incident. */
    Current updated(Incident news) {
      boolean same = news.id() == latest.id() && news.firstRow() == latest.firstRow();
      return same
          ? new Current(opening, isOpen() ? news : latest, critical || news.critical(), closedAt)
          : this;
    }
  }

  private final Map<String, Current> current = new HashMap<>();

  /** Each key's latest news, which may be read before the opening that it follows. */
  private final Map<String, NoticeRecord> news = new HashMap<>();

  /** Critical incidents that have closed, and that the key's next one must not hide. */
  private final Map<String, Current> replaced = new HashMap<>();

  private final long countFrom;
  private long opened;

  /** Incidents before {@code countFrom} are followed, but not counted. */
  IncidentBoard(long countFrom) {
    this.countFrom = countFrom;
  }

  void accept(String key, IncidentRecord record) {
    if (!record.incident().isOpen()) {
      // Within one topic the order holds, whatever the clocks of the job's machines say.
      current.computeIfPresent(
          key, (unused, found) -> found.closed(record.timestamp(), record.incident().critical()));
      if (record.timestamp() < countFrom - HOLD_MILLIS) {
        current.remove(key); // the replayed past takes no room
      }
      return;
    }
    opened += record.timestamp() >= countFrom ? 1 : 0;
    if (current.size() < Fleet.MAX_COUNTED_KEYS || current.containsKey(key)) {
      Current before =
          current.put(key, new Current(record, record.incident(), false, OptionalLong.empty()));
      if (before != null && before.critical && !before.isOpen()) {
        replaced.put(key, before);
      }
      applyNews(key);
    }
  }

  /** Takes a notice that has an incident. */
  void update(String key, NoticeRecord notice) {
    if (news.size() < Fleet.MAX_COUNTED_KEYS || news.containsKey(key)) {
      news.put(key, notice);
      applyNews(key);
    }
  }

  private void applyNews(String key) {
    Optional.ofNullable(news.get(key))
        .flatMap(NoticeRecord::incident)
        .ifPresent(
            incident -> current.computeIfPresent(key, (unused, found) -> found.updated(incident)));
  }

  /** The key's critical incident, if one is open or has only just closed. */
  Optional<Current> critical(String key) {
    return Optional.ofNullable(current.get(key))
        .filter(Current::critical)
        .or(() -> Optional.ofNullable(replaced.get(key)));
  }

  /** Closes the key's incident, unless it opened later than this. */
  void close(String key, long timestamp) {
    Current found = current.get(key);
    if (found != null && found.opening().timestamp() <= timestamp) {
      current.put(key, found.closed(timestamp, false));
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
    news.values().removeIf(notice -> notice.timestamp() < oldest);
    replaced.values().removeIf(incident -> incident.closedAt().orElseThrow() < now - HOLD_MILLIS);
    current
        .entrySet()
        .removeIf(
            entry ->
                entry.getValue().isOpen()
                    ? entry.getValue().opening().timestamp() < oldest
                        && !isHeard.test(entry.getKey())
                    : entry.getValue().closedAt().orElseThrow() < now - HOLD_MILLIS);
  }

  /**
   * So many at most: the critical first, then the open before the closed, and the earlier before
   * the later.
   */
  Map<String, Current> first(int count) {
    Map<String, Current> chosen = new TreeMap<>();
    current.entrySet().stream()
        .sorted(
            Map.Entry.<String, Current>comparingByValue(
                    Comparator.<Current, Boolean>comparing(incident -> !incident.critical)
                        .thenComparing(incident -> !incident.isOpen())
                        .thenComparingLong(incident -> incident.opening().timestamp()))
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(count)
        .forEachOrdered(entry -> chosen.put(entry.getKey(), entry.getValue()));
    return chosen;
  }

  long open() {
    return current.values().stream().filter(Current::isOpen).count();
  }

  long openAndCritical() {
    return current.values().stream()
        .filter(incident -> incident.isOpen() && incident.critical)
        .count();
  }

  long opened() {
    return opened;
  }
}

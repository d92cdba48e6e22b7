package dev.spca.monitoring.internal;

import dev.spca.core.Progress;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.RoundRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * What the records have said about all keys, in bounded memory. Keys get series in order of arrival
 * and keep them until they fall silent; the others are only counted. A key with an incident borrows
 * the place of one without.
 */
final class Fleet {
  static final int MAX_COUNTED_KEYS = 200_000;
  static final int MAX_FITS = 100;
  static final int MAX_NOTICE_KINDS = 32;

  /** The state at one moment. The maps go by label value. */
  record Snapshot(
      Map<String, KeyView> keys,
      Map<String, RoundRecord> fits,
      Map<String, IncidentBoard.Current> incidents,
      Map<String, IncidentBoard.Current> critical,
      long openIncidents,
      long criticalIncidents,
      long openedIncidents,
      int unexportedKeys,
      long rows,
      long alarms,
      Map<String, Long> rejections,
      Map<String, Long> notices) {}

  /** A key's running counts as of its last estimate. */
  private record Tally(long timestamp, long rows, long alarms) {}

  private final int maxKeys;
  private final long lookbackMillis;
  private final Map<String, KeyView> exported = new HashMap<>();
  private final Map<String, Tally> counted = new HashMap<>();
  private final Map<String, RoundRecord> fits = new LinkedHashMap<>();
  private final Map<String, Long> rejections = new HashMap<>();
  private final Map<String, Long> notices = new HashMap<>();
  private final IncidentBoard incidents;
  private long rows;
  private long alarms;

  /** A fleet whose counters begin one lookback before {@code start}. */
  Fleet(int maxKeys, Duration lookback, long start) {
    this.maxKeys = maxKeys;
    lookbackMillis = lookback.toMillis();
    incidents = new IncidentBoard(start - lookbackMillis);
    // Prometheus sees no increase in a counter that is born above zero.
    for (RejectionCause cause : RejectionCause.values()) {
      rejections.put(cause.label(), 0L);
    }
    notices.put(NoticeRecord.TOO_FEW_ROWS, 0L);
    notices.put(NoticeRecord.ESTIMATE_TOO_LARGE, 0L);
    notices.put(NoticeRecord.LOST_ROWS, 0L);
    notices.put(NoticeRecord.LOST_OUTPUT, 0L);
    notices.put(NoticeRecord.LEARNING_FAILED, 0L);
    notices.put(NoticeRecord.STATE_BUDGET, 0L);
    notices.put(NoticeRecord.INCIDENT_NOT_PUBLISHED, 0L);
  }

  synchronized void accept(OutputRecord record) {
    if (record instanceof MetricsRecord metrics) {
      acceptMetrics(Page.label(metrics.key()), metrics);
    } else if (record instanceof RoundRecord round) {
      acceptRound(Page.label(round.key()), round);
    } else if (record instanceof RejectedRecord rejected) {
      rejections.merge(rejected.cause().label(), 1L, Long::sum);
    } else if (record instanceof NoticeRecord notice) {
      acceptNotice(Page.label(notice.key()), Page.label(notice.kind()), notice.timestamp());
      if (notice.incident().isPresent()) {
        incidents.update(Page.label(notice.key()), notice);
      }
    } else if (record instanceof IncidentRecord incident) {
      incidents.accept(Page.label(incident.key()), incident);
    }
  }

  /** Forgets the keys that have been silent for the lookback, and returns the rest. */
  synchronized Snapshot snapshot(long now) {
    long oldest = now - lookbackMillis;
    exported.values().removeIf(view -> view.last().timestamp() < oldest);
    counted.values().removeIf(tally -> tally.timestamp() < oldest);
    fits.values().removeIf(round -> round.timestamp() < oldest);
    incidents.forget(now, oldest, counted::containsKey);
    Map<String, IncidentBoard.Current> shown = incidents.first(maxKeys);
    Map<String, KeyView> keys = keysBeside(shown.keySet());
    Map<String, IncidentBoard.Current> critical = new TreeMap<>();
    shown
        .keySet()
        .forEach(key -> incidents.critical(key).ifPresent(found -> critical.put(key, found)));
    return new Snapshot(
        keys,
        new TreeMap<>(fits),
        shown,
        critical,
        incidents.open(),
        incidents.openAndCritical(),
        incidents.opened(),
        counted.size() - keys.size(),
        rows,
        alarms,
        new TreeMap<>(rejections),
        new TreeMap<>(notices));
  }

  /** The exported keys, less as many as it takes to make room for those with incidents. */
  private Map<String, KeyView> keysBeside(Set<String> withIncidents) {
    Map<String, KeyView> keys = new TreeMap<>();
    int room = maxKeys - withIncidents.size();
    for (Map.Entry<String, KeyView> entry : new TreeMap<>(exported).entrySet()) {
      if (withIncidents.contains(entry.getKey()) || room-- > 0) {
        keys.put(entry.getKey(), entry.getValue());
      }
    }
    return keys;
  }

  private void acceptMetrics(String key, MetricsRecord metrics) {
    Tally before = counted.get(key);
    if (exported.size() < maxKeys || exported.containsKey(key)) {
      exported.merge(key, KeyView.of(metrics), KeyView::then);
    } else if (before == null && counted.size() - exported.size() >= MAX_COUNTED_KEYS) {
      return;
    }
    Optional<Progress> progress = metrics.progress();
    if (progress.isEmpty()) {
      // A batch fit says nothing of the stream's counts, even under a key that the stream has.
      Tally kept = before == null ? new Tally(0, 0, 0) : before;
      counted.put(key, new Tally(metrics.timestamp(), kept.rows(), kept.alarms()));
      return;
    }
    incidents.sawRows(key, metrics.rows(), metrics.timestamp());
    Tally tally = new Tally(metrics.timestamp(), metrics.rows(), progress.get().alarms());
    counted.put(key, tally);
    if (metrics.sequence() == 1) {
      rows += tally.rows();
      alarms += tally.alarms();
    } else if (before != null && before.rows() > 0) {
      // A key first met in mid-life only sets a baseline: its past did not happen just now.
      rows += Math.max(0, tally.rows() - before.rows());
      alarms += Math.max(0, tally.alarms() - before.alarms());
    }
  }

  private void acceptNotice(String key, String kind, long timestamp) {
    boolean room = notices.size() < MAX_NOTICE_KINDS || notices.containsKey(kind);
    notices.merge(room ? kind : "other", 1L, Long::sum);
    if (kind.equals(NoticeRecord.EXPIRED)) {
      exported.remove(key);
      counted.remove(key);
      incidents.close(key, timestamp);
    }
  }

  private void acceptRound(String key, RoundRecord round) {
    fits.remove(key);
    fits.put(key, round);
    if (fits.size() > MAX_FITS) {
      fits.remove(fits.keySet().iterator().next());
    }
  }
}

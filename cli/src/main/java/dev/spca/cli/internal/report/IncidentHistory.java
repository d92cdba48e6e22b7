package dev.spca.cli.internal.report;

import dev.spca.cli.internal.summary.IncidentTable;
import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.ScoreRecord;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A key's most severe incidents, with their culprits' readings. The readings are in the scores, so
 * a source's incidents must be added before its scores.
 */
final class IncidentHistory {
  private static final int CULPRITS_SHOWN = 3;
  private static final int FEWEST_READINGS = 8;
  private static final int MOST_READINGS = 400;

  /** Open incidents are kept before any that has closed, and critical ones before warnings. */
  private static final Comparator<Kept> IMPORTANCE =
      Comparator.<Kept, Boolean>comparing(kept -> kept.incident.isOpen())
          .thenComparing(kept -> kept.critical)
          .thenComparingDouble(kept -> kept.severity);

  record Reading(long at, @Nullable Long time, @Nullable Double value, @Nullable Double expected) {
    double deviation() {
      return value == null || expected == null ? -1 : Math.abs(value - expected);
    }
  }

  record Culprit(String name, float share, List<Reading> readings) {}

  /**
   * One incident as the page shows it.
   *
   * @param lastRow of an open incident, the last that has a score
   * @param end why it closed, or that it is still open
   */
  record Shown(
      long id,
      long firstRow,
      long lastRow,
      @Nullable Long opened,
      @Nullable Long closed,
      double severity,
      boolean critical,
      String end,
      List<Culprit> culprits) {}

  /** How many incidents there were, and those that the page has room for, open or severe first. */
  record View(long count, List<Shown> shown) {}

  private static final class Kept {
    final Map<String, ThinnedSeries<Reading>> readings = new HashMap<>();
    Incident incident;
    double severity;
    boolean critical;
    long lastRow;
    @Nullable Long opened;
    @Nullable Long closed;

    Kept(Incident incident) {
      this.incident = incident;
    }
  }

  private final NavigableMap<Long, Kept> byFirstRow = new TreeMap<>();
  private @Nullable Incident latestUpdate;
  private long count;
  private long lastId;
  private boolean ofEarlierSource;

  /** What has been added so far is dropped if the next source turns out to hold a new run. */
  void nextSource() {
    ofEarlierSource = true;
  }

  void add(IncidentRecord record, Budget budget) {
    Incident incident = record.incident();
    if (incident.id() < lastId || (incident.id() == lastId && incident.isOpen())) {
      clear();
    }
    count += incident.id() == lastId ? 0 : 1;
    lastId = incident.id();
    ofEarlierSource = false;
    Kept kept = byFirstRow.computeIfAbsent(incident.firstRow(), row -> new Kept(incident));
    kept.incident = incident;
    kept.severity = incident.severity();
    kept.critical = incident.critical();
    kept.lastRow = incident.lastRow().orElse(incident.firstRow());
    if (incident.isOpen()) {
      kept.opened = Page.time(record.time());
      applyUpdate();
    } else {
      kept.closed = Page.time(record.time());
      shrinkTo(budget.incidents());
    }
  }

  /** Takes news of an open incident, which may come before its opening does. */
  void update(Incident incident) {
    latestUpdate = incident;
    applyUpdate();
  }

  private void applyUpdate() {
    Kept kept = latestUpdate == null ? null : byFirstRow.get(latestUpdate.firstRow());
    if (latestUpdate != null
        && kept != null
        && kept.incident.isOpen()
        && kept.incident.id() == latestUpdate.id()) {
      kept.incident = latestUpdate;
      kept.critical |= latestUpdate.critical();
      kept.severity = Math.max(kept.severity, latestUpdate.severity());
    }
  }

  /** The scores begin again, so those before belonged to another run. */
  void scoresRestart() {
    if (ofEarlierSource) {
      clear();
    }
    byFirstRow.values().forEach(kept -> kept.readings.clear());
  }

  void add(ScoreRecord record, Budget budget) {
    Score score = record.score();
    Map.Entry<Long, Kept> found = score.incident() ? byFirstRow.floorEntry(score.row()) : null;
    if (found == null || score.row() > found.getValue().incident.lastRow().orElse(Long.MAX_VALUE)) {
      return;
    }
    Kept kept = found.getValue();
    if (kept.incident.isOpen()) {
      kept.lastRow = score.row();
      kept.critical |= score.critical();
      kept.severity = Math.max(kept.severity, score.severity().orElse(0));
    }
    for (Score.Culprit culprit : score.culprits()) {
      if (kept.incident.culprits().containsKey(culprit.feature())) {
        Reading reading =
            new Reading(
                score.row(),
                Page.time(record.time()),
                Page.finite(culprit.reading()),
                Page.finite(culprit.expected()));
        ThinnedSeries<Reading> series =
            kept.readings.computeIfAbsent(culprit.feature(), feature -> newSeries());
        long row = score.row() - culprit.earlier().size();
        for (double earlier : culprit.earlier()) {
          series.add(row, new Reading(row++, null, earlier, null), readingsOfEach(budget));
        }
        series.add(score.row(), reading, readingsOfEach(budget));
      }
    }
  }

  View view(Budget budget) {
    shrinkTo(budget.incidents());
    return new View(
        count,
        byFirstRow.values().stream()
            .sorted(IMPORTANCE.reversed())
            .map(kept -> show(kept, readingsOfEach(budget)))
            .toList());
  }

  private static Shown show(Kept kept, int readings) {
    List<Culprit> culprits =
        kept.incident.culprits().entrySet().stream()
            .limit(CULPRITS_SHOWN)
            .map(
                share ->
                    new Culprit(
                        share.getKey(),
                        share.getValue().floatValue(),
                        kept.readings.getOrDefault(share.getKey(), newSeries()).points(readings)))
            .toList();
    return new Shown(
        kept.incident.id(),
        kept.incident.firstRow(),
        kept.lastRow,
        kept.opened,
        kept.closed,
        kept.severity,
        kept.critical,
        IncidentTable.end(kept.incident),
        culprits);
  }

  private static ThinnedSeries<Reading> newSeries() {
    return new ThinnedSeries<>(
        BinaryOperator.maxBy(Comparator.comparingDouble(Reading::deviation)));
  }

  private int readingsOfEach(Budget budget) {
    int share = budget.readings() / Math.max(1, byFirstRow.size());
    return Math.max(FEWEST_READINGS, Math.min(share, MOST_READINGS));
  }

  private void shrinkTo(int capacity) {
    while (byFirstRow.size() > capacity) {
      byFirstRow.remove(Collections.min(byFirstRow.values(), IMPORTANCE).incident.firstRow());
    }
  }

  private void clear() {
    byFirstRow.clear();
    count = 0;
    lastId = 0;
  }
}

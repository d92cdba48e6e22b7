package dev.spca.cli.internal.summary;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Counts incidents, and prints those that are still open and the gravest of the rest. */
public final class IncidentTable {
  private static final int SHOWN = 10;
  private static final int SHOWN_CULPRITS = 3;
  private static final String LINE = "%24s  %-8s  %8s  %-10s  %s";
  private static final Comparator<IncidentRecord> MOST_SEVERE =
      Comparator.<IncidentRecord, Boolean>comparing(record -> record.incident().critical())
          .thenComparingDouble(record -> record.incident().severity())
          .reversed()
          .thenComparing(IncidentRecord::key);

  private final Map<String, IncidentRecord> open = new HashMap<>();
  private final List<IncidentRecord> closed = new ArrayList<>();
  private long closedCount;

  public void add(IncidentRecord record) {
    if (record.incident().isOpen()) {
      open.put(record.key(), record);
      return;
    }
    open.remove(record.key());
    closedCount++;
    closed.add(record);
    closed.sort(MOST_SEVERE);
    closed.subList(Math.min(closed.size(), SHOWN), closed.size()).clear();
  }

  /** Takes what a notice says of an incident that is still open. */
  public void update(NoticeRecord notice) {
    IncidentRecord known = open.get(notice.key());
    notice
        .incident()
        .filter(incident -> known != null && incident.id() == known.incident().id())
        .ifPresent(
            incident ->
                add(
                    new IncidentRecord(
                        notice.key(), notice.timestamp(), incident, OptionalLong.empty())));
  }

  public long count() {
    return closedCount + open.size();
  }

  /** Prints nothing if there was no incident. */
  public void print(PrintStream out, boolean withKeys) {
    if (count() == 0) {
      return;
    }
    out.println(
        ModelTable.format(LINE, "incidents:        rows", "tier", "severity", "end", "culprits"));
    Stream.concat(open.values().stream().sorted(MOST_SEVERE), closed.stream())
        .limit(SHOWN)
        .forEachOrdered(record -> out.println(line(record, withKeys)));
    if (count() > SHOWN) {
      out.println(ModelTable.format("  ... and %,d more", count() - SHOWN));
    }
  }

  private static String line(IncidentRecord record, boolean withKey) {
    Incident incident = record.incident();
    return ModelTable.format(
        LINE,
        incident.isOpen()
            ? "from " + incident.firstRow()
            : incident.firstRow() + "-" + incident.lastRow().orElseThrow(),
        incident.critical() ? "critical" : "warning",
        ModelTable.format("%.3g", incident.severity()),
        end(incident),
        (withKey ? Texts.shorten(record.key()) + ": " : "") + culprits(incident));
  }

  /** The reason as the record gives it. */
  public static String end(Incident incident) {
    return incident.reason().map(r -> r.name().toLowerCase(Locale.ROOT)).orElse("still open");
  }

  public static String culprits(Incident incident) {
    return culprits(incident.culprits());
  }

  public static String culprits(Map<String, Double> shares) {
    return shares.entrySet().stream()
        .limit(SHOWN_CULPRITS)
        .map(c -> ModelTable.format("%s %.0f%%", Texts.shorten(c.getKey()), 100 * c.getValue()))
        .collect(Collectors.joining(", "));
  }
}

package dev.spca.cli.internal.summary;

import dev.spca.core.Score;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One key's incidents and alarms as people read them: how many, whose fault, and which rows. */
public final class KeySummary {
  private static final int SHOWN = 5;

  /** So many quiet rows do not end a run of alarms. */
  private static final int LULL = 3;

  private static final Comparator<Run> GRAVEST =
      Comparator.<Run>comparingLong(run -> run.tally.alarms())
          .thenComparingDouble(run -> run.peak)
          .reversed();

  private final String key;
  private final double alarmRate;
  private final AlarmTally tally = new AlarmTally();
  private final List<Run> runs = new ArrayList<>();
  private final IncidentTable incidents = new IncidentTable();
  private @Nullable Run current;

  private static final class Run {
    final AlarmTally tally = new AlarmTally();
    final long firstRow;
    final long firstLine;
    long lastRow;
    double peak;

    Run(long firstRow, long firstLine) {
      this.firstRow = firstRow;
      this.firstLine = firstLine;
    }
  }

  public KeySummary(String key, double alarmRate) {
    this.key = key;
    this.alarmRate = alarmRate;
  }

  public long alarms() {
    return tally.alarms();
  }

  public long incidents() {
    return incidents.count();
  }

  public void add(IncidentRecord incident) {
    incidents.add(incident);
  }

  public void update(NoticeRecord notice) {
    incidents.update(notice);
  }

  public void add(Score score, long line) {
    tally.add(score);
    if (!score.alarm()) {
      return;
    }
    if (current == null || score.row() > current.lastRow + LULL + 1) {
      keepGravest();
      current = new Run(score.row(), line);
      runs.add(current);
    }
    current.tally.add(score);
    current.lastRow = score.row();
    double ratio = score.statistics().orElseThrow().anomaly() / score.limit().orElseThrow();
    current.peak = Math.max(current.peak, ratio);
  }

  public void print(PrintStream out) {
    out.println(
        ModelTable.format(
            "%s: %s, %s (%.1f%%; the limit aims at %s%% of normal rows), %s",
            Texts.printable(key),
            ModelTable.counted(tally.rows(), "row"),
            ModelTable.counted(alarms(), "alarm"),
            100.0 * alarms() / Math.max(1, tally.rows()),
            BigDecimal.valueOf(alarmRate).movePointRight(2).toPlainString(),
            ModelTable.counted(incidents(), "incident")));
    incidents.print(out, false);
    if (alarms() > 0) {
      out.println("  culprits: " + culprits(tally, SHOWN));
      out.println("  longest runs:     rows  from line  alarms  peak/limit  culprits");
      keepGravest();
      for (Run run : runs) {
        out.println(
            ModelTable.format(
                "%24s  %9d  %6d  %10.3g  %s",
                run.firstRow + (run.lastRow > run.firstRow ? "-" + run.lastRow : ""),
                run.firstLine,
                run.tally.alarms(),
                run.peak,
                culprits(run.tally, 3)));
      }
    }
    out.println();
  }

  private void keepGravest() {
    runs.sort(GRAVEST);
    runs.subList(Math.min(runs.size(), SHOWN), runs.size()).clear();
  }

  private static String culprits(AlarmTally tally, int count) {
    return tally.culprits(count).stream()
        .map(c -> ModelTable.format("%s (%,d)", Texts.shorten(c.feature()), c.alarms()))
        .collect(Collectors.joining(", "));
  }
}

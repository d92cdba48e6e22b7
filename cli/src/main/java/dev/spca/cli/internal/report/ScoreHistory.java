package dev.spca.cli.internal.report;

import dev.spca.cli.internal.summary.AlarmTally;
import dev.spca.core.Score;
import dev.spca.formats.ScoreRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** What a key's scores come to. */
final class ScoreHistory {
  private static final int CULPRITS_SHOWN = 10;
  private static final int CULPRITS_OF_A_ROW = 3;
  private static final int STRONGEST_SHOWN = 6;

  /** An alarm outranks any other row, so that thinning never hides one behind a quiet row. */
  private static final Comparator<Point> SEVERITY =
      Comparator.comparing(Point::alarm).thenComparingDouble(Point::anomaly);

  record Named(String name, float value) {}

  record Point(
      long at,
      @Nullable Long time,
      float anomaly,
      @Nullable Float limit,
      boolean alarm,
      List<Named> culprits) {}

  /**
   * The scores as the page shows them.
   *
   * @param alarmsOnly whether the rows outside alarms and incidents went unrecorded
   * @param thinning how many scores each point stands for
   * @param culprits the alarms in which each feature contributed most
   */
  record View(
      long rows,
      long alarms,
      boolean alarmsOnly,
      long thinning,
      List<Point> points,
      List<Named> culprits,
      List<Point> strongest) {}

  private final ThinnedSeries<Point> points = new ThinnedSeries<>(BinaryOperator.maxBy(SEVERITY));
  private final List<Point> strongest = new ArrayList<>();
  private AlarmTally tally = new AlarmTally();
  private boolean ordinaryRows;

  boolean restartsAt(long row) {
    return points.restartsAt(row);
  }

  void add(ScoreRecord record, Budget budget) {
    Score score = record.score();
    if (score.statistics().isEmpty()) {
      return;
    }
    if (points.restartsAt(score.row())) {
      tally = new AlarmTally();
      strongest.clear();
      ordinaryRows = false;
    }
    Score.Statistics statistics = score.statistics().get();
    List<Named> culprits =
        statistics.contributions().entrySet().stream()
            .limit(score.alarm() ? CULPRITS_OF_A_ROW : 0)
            .map(share -> new Named(share.getKey(), share.getValue().floatValue()))
            .toList();
    Float limit = score.limit().isPresent() ? small(score.limit().getAsDouble()) : null;
    Point point =
        new Point(
            score.row(),
            Page.time(record.time()),
            small(statistics.anomaly()),
            limit,
            score.alarm(),
            culprits);
    points.add(score.row(), point, budget.points());
    tally.add(score);
    ordinaryRows |= !score.alarm() && !score.incident();
    if (score.alarm()) {
      strongest.add(point);
      strongest.sort(SEVERITY.reversed());
      strongest.subList(Math.min(strongest.size(), STRONGEST_SHOWN), strongest.size()).clear();
    }
  }

  View view(Budget budget) {
    List<Point> shown = points.points(budget.points());
    return new View(
        tally.rows(),
        tally.alarms(),
        !ordinaryRows,
        points.stride(),
        shown,
        tally.culprits(CULPRITS_SHOWN).stream()
            .map(culprit -> new Named(culprit.feature(), (float) culprit.alarms()))
            .toList(),
        List.copyOf(strongest));
  }

  private static float small(double value) {
    return value < Float.MAX_VALUE ? (float) value : Float.MAX_VALUE;
  }
}

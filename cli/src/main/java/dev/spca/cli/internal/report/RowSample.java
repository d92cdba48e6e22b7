package dev.spca.cli.internal.report;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.csv.ScoresCsv;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The rows of a key that are plotted: some from all along its file, and the outermost. */
final class RowSample {
  private static final int MAX_COMPONENTS = 10;
  private static final int MAX_LABELS = 4;

  record Point(long line, List<String> labels, float[] scores) {}

  /**
   * The rows as the page shows them.
   *
   * @param rows how many there are, shown or not
   */
  record View(long rows, List<String> labelNames, List<Point> points) {}

  /** Of two rows the one with the lower draw is kept, since every nth would hide a cycle. */
  private record Entry(long position, int draw, ScoresCsv.Row row) {}

  private final List<String> labelNames;
  private final RandomGenerator random = new SplittableRandom(1);
  private final ThinnedSeries<Entry> sample =
      new ThinnedSeries<>(BinaryOperator.minBy(Comparator.comparingInt(Entry::draw)));
  private final List<Entry> lowest = new ArrayList<>();
  private final List<Entry> highest = new ArrayList<>();
  private long rows;

  RowSample(List<String> labelNames) {
    this.labelNames = labelNames;
  }

  void add(ScoresCsv.Row row, Budget budget) {
    Entry entry = new Entry(rows++, random.nextInt(), row);
    sample.add(entry.position(), entry, budget.rows());
    double[] scores = row.scores();
    for (int k = 0; k < Math.min(scores.length, MAX_COMPONENTS); k++) {
      if (k == lowest.size()) {
        lowest.add(entry);
        highest.add(entry);
      } else if (scores[k] < lowest.get(k).row().scores()[k]) {
        lowest.set(k, entry);
      } else if (scores[k] > highest.get(k).row().scores()[k]) {
        highest.set(k, entry);
      }
    }
  }

  View view(Budget budget) {
    // The outermost rows take no more of the page than the sample does.
    int outer = budget.rows() / 2;
    List<Point> points =
        Stream.of(
                sample.points(budget.rows()).stream(),
                lowest.stream().limit(outer),
                highest.stream().limit(outer))
            .flatMap(entries -> entries)
            .distinct()
            .sorted(Comparator.comparingLong(Entry::position))
            .map(entry -> point(entry.row()))
            .toList();
    return new View(rows, shortened(labelNames), points);
  }

  private static Point point(ScoresCsv.Row row) {
    float[] scores = new float[Math.min(row.scores().length, MAX_COMPONENTS)];
    for (int k = 0; k < scores.length; k++) {
      scores[k] = (float) Vectors.clip(row.scores()[k], Float.MAX_VALUE);
    }
    return new Point(row.line(), shortened(row.labels()), scores);
  }

  private static List<String> shortened(List<String> labels) {
    return labels.stream().limit(MAX_LABELS).map(Texts::shorten).toList();
  }
}

package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.sample.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** Recognises counts of words, genes and the like, and proposes the flags for them. */
final class CountAdvice {
  private static final int MANY_NAMES = 50;

  /** A count from which on a few large ones would make the model. */
  private static final double LARGE_COUNT = 20;

  private final List<Sample> rows;
  private final long names;
  private final DoubleSummaryStatistics values;

  /** {@code rows} are those of one key. */
  CountAdvice(List<Sample> rows) {
    this.rows = rows;
    names =
        rows.stream()
            .map(Sample::namesOrPositions)
            .distinct()
            .flatMap(List::stream)
            .distinct()
            .count();
    values = rows.stream().flatMapToDouble(CountAdvice::present).summaryStatistics();
  }

  private static DoubleStream present(Sample row) {
    return Arrays.stream(row.values()).filter(Double::isFinite);
  }

  /** Whether the rows are whole numbers, mostly 0 or absent, under many names. */
  boolean areCounts() {
    long nonZeros =
        rows.stream().flatMapToDouble(CountAdvice::present).filter(value -> value != 0).count();
    return names >= MANY_NAMES
        && values.getMin() >= 0
        && 2 * nonZeros < names * rows.size()
        && rows.stream()
            .flatMapToDouble(CountAdvice::present)
            .allMatch(value -> value == Math.rint(value));
  }

  List<Proposal> proposals() {
    List<Proposal> proposals = new ArrayList<>();
    if (areCounts() && values.getMin() > 0 && !rows.get(0).sparse()) {
      proposals.add(
          Proposal.of(
              "--absent",
              "zero",
              "a row has about %d of %d names, and never a 0"
                  .formatted(Math.max(1, values.getCount() / rows.size()), names)));
    }
    if (areCounts() && values.getMax() >= LARGE_COUNT) {
      proposals.add(
          totalsDiffer()
              ? Proposal.of(
                  "--transform",
                  "log-normalize",
                  "these are counts, and the rows' totals differ widely")
              : Proposal.of("--transform", "log", "these are counts, and a few are large"));
    }
    return proposals;
  }

  private boolean totalsDiffer() {
    double[] totals = rows.stream().mapToDouble(row -> present(row).sum()).sorted().toArray();
    return totals[totals.length * 9 / 10] > 2 * totals[totals.length / 10];
  }
}

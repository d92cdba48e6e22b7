package dev.spca.benchmarks.incidents;

import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** How one detector has done over the units of a series. No row is credited for its neighbours. */
final class Figures {
  static final String COLUMNS =
      "Normal rows flagged | False incidents in 1,000 rows | Faults caught | Delay, rows | Average precision | First culprit right";

  /** A fault's culprits may be labelled so many rows before it. */
  private static final int EARLY_LABEL = 5;

  private record Run(int from, int to) {
    IntStream rows() {
      return IntStream.range(from, to);
    }
  }

  private final List<Integer> delays = new ArrayList<>();
  private final DoubleSummaryStatistics precision = new DoubleSummaryStatistics();
  private final DoubleSummaryStatistics named = new DoubleSummaryStatistics();
  private long normal;
  private long normalFlagged;
  private long falseRuns;
  private long faults;

  /** Judges a unit's rows from {@code history} on. */
  void add(Unit unit, List<Verdict> verdicts, int history) {
    Run judged = new Run(history, verdicts.size());
    IntPredicate faulty = i -> unit.rows().get(i).faulty();
    IntPredicate flagged = i -> verdicts.get(i).flagged();
    Comparator<Integer> worstFirst = Comparator.comparingDouble(i -> -verdicts.get(i).severity());
    normal += judged.rows().filter(faulty.negate()).count();
    normalFlagged += judged.rows().filter(faulty.negate().and(flagged)).count();
    falseRuns += runs(judged, flagged).stream().filter(run -> run.rows().noneMatch(faulty)).count();
    for (Run fault : runs(judged, faulty)) {
      faults++;
      List<Integer> hits = fault.rows().filter(flagged).boxed().toList();
      List<Integer> truth =
          IntStream.range(Math.max(0, fault.from - EARLY_LABEL), fault.to)
              .boxed()
              .flatMap(i -> unit.rows().get(i).culprits().stream())
              .toList();
      if (!hits.isEmpty()) {
        delays.add(hits.get(0) - fault.from);
        if (!truth.isEmpty()) {
          int worst = hits.stream().min(worstFirst).orElseThrow();
          named.accept(truth.contains(verdicts.get(worst).culprit()) ? 1 : 0);
        }
      }
    }
    List<Integer> ranked = judged.rows().boxed().sorted(worstFirst).toList();
    int[] ranks = Vectors.where(ranked.size(), rank -> faulty.test(ranked.get(rank)));
    IntStream.range(0, ranks.length)
        .mapToDouble(k -> (k + 1.0) / (ranks[k] + 1))
        .average()
        .ifPresent(precision);
  }

  private static List<Run> runs(Run within, IntPredicate holds) {
    List<Run> runs = new ArrayList<>();
    int from = within.from;
    for (int i = within.from; i <= within.to; i++) {
      if (i == within.to || !holds.test(i)) {
        if (i > from) {
          runs.add(new Run(from, i));
        }
        from = i + 1;
      }
    }
    return runs;
  }

  /** The cells under {@link #COLUMNS}. */
  String cells() {
    return "%.1f%% | %.1f | %d of %d | %s | %s | %s"
        .formatted(
            100.0 * normalFlagged / normal,
            1000.0 * falseRuns / normal,
            delays.size(),
            faults,
            delays.isEmpty()
                ? ""
                : "%.0f".formatted(Vectors.median(delays.stream().mapToDouble(d -> d).toArray())),
            mean(precision),
            mean(named));
  }

  private static String mean(DoubleSummaryStatistics values) {
    return values.getCount() == 0 ? "" : "%.2f".formatted(values.getAverage());
  }
}

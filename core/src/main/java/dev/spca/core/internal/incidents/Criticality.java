package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Decides which incidents are worth waking someone for. Each row adds to its incident's weight, by
 * how far it is out and how many features are. A pattern of culprits that keeps recurring must
 * outweigh its own past, so that a nightly job soon stops paging.
 */
final class Criticality {
  static final Section SECTION = new Section("criticality", 3);

  /**
   * What one row of an incident shows.
   *
   * @param height its statistic above the median, as a multiple of the level that opens an incident
   * @param spikes how many features are far out
   * @param loud whether the row is out by itself, and not only as the echo of the one before
   */
  record Evidence(double height, int spikes, boolean loud) {}

  private record Past(double weight, Map<String, Double> culprits) {}

  private static final double LEAST_WEIGHT = 24;

  /** The most that a row adds for each feature that is far out. */
  private static final double ROW_CAP = 2;

  /** One row is never critical, however wild. */
  private static final int LOUD_ROWS = 2;

  private static final int REMEMBERED = 32;

  /** The cosine from which two incidents' culprits are alike. */
  private static final double ALIKE = 0.8;

  /**
   * A pattern that has come so many times must weigh so much more than it did on as many of them.
   */
  private static final int RECURRENCES = 3;

  private static final double MARGIN = 1.5;

  private final Deque<Past> past = new ArrayDeque<>();
  private double weight;
  private int loudRows;
  private boolean critical;

  /** Takes a row of the open incident, whose culprits are asked for only if they matter. */
  void add(Evidence row, Supplier<Map<String, Double>> culprits) {
    weight += Math.min(Math.log1p(Math.max(0, row.height)), ROW_CAP) * Math.max(1, row.spikes);
    loudRows = Math.min(LOUD_ROWS, loudRows + (row.loud ? 1 : 0));
    critical |=
        !critical
            && loudRows == LOUD_ROWS
            && weight >= LEAST_WEIGHT
            && weight >= MARGIN * usualWeight(culprits.get());
  }

  /** Whether the open incident is critical. */
  boolean isCritical() {
    return critical;
  }

  private double usualWeight(Map<String, Double> culprits) {
    return past.stream()
        .filter(earlier -> cosine(culprits, earlier.culprits) >= ALIKE)
        .map(Past::weight)
        .sorted(Comparator.reverseOrder())
        .skip(RECURRENCES - 1)
        .findFirst()
        .orElse(0.0);
  }

  private static double cosine(Map<String, Double> a, Map<String, Double> b) {
    return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  }

  private static double dot(Map<String, Double> a, Map<String, Double> b) {
    return a.entrySet().stream()
        .mapToDouble(each -> each.getValue() * b.getOrDefault(each.getKey(), 0.0))
        .sum();
  }

  /** Remembers an incident that has closed. */
  void close(Incident incident) {
    if (past.size() == REMEMBERED) {
      past.removeFirst();
    }
    past.addLast(new Past(weight, incident.culprits()));
    weight = 0;
    loudRows = 0;
    critical = false;
  }

  void writeTo(StateWriter out) {
    out.number(weight).integer(loudRows).flag(critical).integer(past.size());
    past.forEach(earlier -> out.number(earlier.weight).weights(earlier.culprits));
  }

  void restore(StateReader in) {
    weight = in.number();
    loudRows = in.integer();
    critical = in.flag();
    past.addAll(in.list(() -> new Past(in.number(), in.weights())));
  }
}

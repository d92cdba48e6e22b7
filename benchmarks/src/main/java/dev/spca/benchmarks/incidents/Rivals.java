package dev.spca.benchmarks.incidents;

import com.amazon.randomcutforest.CommonUtils;
import com.amazon.randomcutforest.RandomCutForest;
import com.amazon.randomcutforest.returntypes.DiVector;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The detectors that the library is compared with. Each scores a row before it learns it. */
final class Rivals {
  private static final int RENEWAL = 100;
  private static final int MEMORY = 5000;
  private static final double VARIANCE_KEPT = 0.9;
  private static final double SMOOTHING = 0.2;

  /** A row's score, and the place of the feature that adds most to it, or −1. */
  record Scored(double score, int culprit) {}

  private Rivals() {}

  /** The mean and deviation of each feature over a unit's first rows. */
  private record Scale(double[] means, double[] deviations) {
    static Scale of(List<Unit.Row> rows) {
      double[] means = new double[rows.get(0).values().length];
      double[] deviations = new double[means.length];
      for (int j = 0; j < means.length; j++) {
        double first = rows.get(0).values()[j];
        double sum = 0;
        double squares = 0;
        for (Unit.Row row : rows) {
          sum += row.values()[j] - first;
          squares += (row.values()[j] - first) * (row.values()[j] - first);
        }
        double shift = sum / rows.size();
        means[j] = first + shift;
        deviations[j] = squares > 0 ? Math.sqrt(squares / rows.size() - shift * shift) : 1;
      }
      return new Scale(means, deviations);
    }

    double[] apply(Unit.Row row) {
      double[] z = new double[means.length];
      Arrays.setAll(z, j -> (row.values()[j] - means[j]) / deviations[j]);
      return z;
    }
  }

  /** Random Cut Forest at its defaults, on rows that are standardised by the unit's history. */
  static List<Scored> forest(Unit unit, int history) {
    Scale scale = Scale.of(unit.rows().subList(0, history));
    RandomCutForest forest =
        RandomCutForest.builder().dimensions(unit.features()).randomSeed(1).build();
    List<Scored> scores = new ArrayList<>();
    for (Unit.Row row : unit.rows()) {
      float[] z = CommonUtils.toFloatArray(scale.apply(row));
      // Culprits are judged only inside faults, and finding one costs several scores.
      int culprit = row.faulty() ? largest(forest.getAnomalyAttribution(z)) : -1;
      scores.add(new Scored(forest.getAnomalyScore(z), culprit));
      forest.update(z);
    }
    return scores;
  }

  private static int largest(DiVector blame) {
    return largest(
        IntStream.range(0, blame.getDimensions()).mapToDouble(blame::getHighLowSum).toArray());
  }

  private static int largest(double[] values) {
    return Arrays.stream(Vectors.largest(values, 1)).findFirst().orElse(-1);
  }

  /**
   * T² and Q, each divided by its mean, for the principal components that hold 90% of the
   * standardised variance of the latest rows.
   */
  static List<Scored> densePca(Unit unit) {
    List<Unit.Row> rows = unit.rows();
    List<Scored> scores = new ArrayList<>();
    rows.stream().limit(RENEWAL).forEach(row -> scores.add(new Scored(0, -1)));
    for (int from = RENEWAL; from < rows.size(); from += RENEWAL) {
      List<Unit.Row> past = rows.subList(Math.max(0, from - MEMORY), from);
      Scale scale = Scale.of(past);
      Matrix z = Matrix.ofRows(past.stream().map(scale::apply).toArray(double[][]::new));
      Matrix precision = precision(Lapack.eigen(z.transposeTimes(z).times(1.0 / past.size())));
      for (Unit.Row row : rows.subList(from, Math.min(rows.size(), from + RENEWAL))) {
        Matrix point = new Matrix(unit.features(), 1, scale.apply(row));
        Matrix pull = precision.times(point);
        double[] savings = new double[unit.features()];
        Arrays.setAll(savings, j -> pull.get(j, 0) * pull.get(j, 0) / precision.get(j, j));
        scores.add(new Scored(point.dot(pull), largest(savings)));
      }
    }
    return scores;
  }

  private static Matrix precision(Eigenpairs pairs) {
    double[] values = pairs.values();
    double total = Vectors.sum(values);
    double left = total;
    int kept = 0;
    while (left > (1 - VARIANCE_KEPT) * total) {
      left -= values[kept++];
    }
    int components = kept;
    double least = kept == 0 ? Double.POSITIVE_INFINITY : values[kept - 1];
    double residual = Math.max(left, 1e-6);
    return pairs.compose(value -> value >= least ? 1 / (components * value) : 1 / residual);
  }

  /**
   * Smooths scores, flags from where they pass the 99th percentile of the latest ones until they
   * fall below the 95th, and so makes incidents of them.
   */
  static List<Verdict> incidents(List<Scored> scores) {
    double[] smooth = new double[scores.size()];
    List<Verdict> verdicts = new ArrayList<>();
    double opening = Double.POSITIVE_INFINITY;
    double closing = opening;
    boolean open = false;
    for (int i = 0; i < smooth.length; i++) {
      if (i >= 2 * RENEWAL && i % RENEWAL == 0) {
        double[] past = Arrays.stream(smooth, Math.max(i / 4, i - MEMORY), i).sorted().toArray();
        opening = past[past.length * 99 / 100];
        closing = past[past.length * 95 / 100];
      }
      // Capped, so that one huge score does not hold an incident open.
      double before = i == 0 ? 0 : Math.min(smooth[i - 1], 2 * opening);
      smooth[i] = (1 - SMOOTHING) * before + SMOOTHING * scores.get(i).score();
      open = smooth[i] > (open ? closing : opening);
      verdicts.add(new Verdict(open, smooth[i], scores.get(i).culprit()));
    }
    return verdicts;
  }
}

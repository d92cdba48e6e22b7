package dev.spca.batch.internal.fit;

import dev.spca.core.Detector;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.scoring.Detectors;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cross-validation of a model's detector. Each site's rows are cut into five runs, and each run is
 * scored by a detector that was fitted again without it. Runs, unlike scattered rows, leave out a
 * row's neighbours in time too, from which a slow series would be predicted all too well.
 *
 * <p>A detector is a sum of squared terms: a feature less its neighbours' prediction, or else a
 * residual or a score. Each term is regressed on a constant and on its neighbours, once with all
 * rows and once without a run, and the difference is applied to the model. The components and the
 * choice of neighbours stay as they are.
 */
final class Folds {
  static final int COUNT = 5;

  /** With fewer rows, leaving out a run costs more precision than it shows. */
  static final int FEWEST_ROWS = 200;

  /** A smaller site sends only zeros, since the sums of a short run would give its rows away. */
  private static final int FEWEST_AT_A_SITE = 100;

  /**
   * A run keeps this share of its weight when it is left out. Otherwise a feature that varies only
   * in one run would score without bound there, and raise the limits past every fault.
   */
  private static final double TRACE = 0.02;

  /** A term is fitted again only if it has so many complete rows for each of its coefficients. */
  private static final int ROWS_A_COEFFICIENT = 10;

  /** A site's reply. Each column is a run, with each term's lower triangle of Σ uuᵀ in turn. */
  record Products(Matrix runs) {}

  /** What changes in a model when a run is left out. */
  record Refit(double[] center, Detector detector) {
    SparseModel applyTo(SparseModel model) {
      return ModelBuilder.from(model)
          .features(model.features(), center, model.scale())
          .detector(detector)
          .build();
    }
  }

  /** The content of {@link Stage#HELD_OUT}. */
  record Refits(SparseModel model, List<Refit> runs) {}

  /** A term's regression: the constant's coefficient, then the neighbours', and what is left. */
  private record Regression(double[] coefficients, double variance) {}

  private final SparseModel model;
  private final Detector detector;
  private final double[] centers;
  private final double[] scales;
  private final int[][] allNeighbours;
  private final double[][] allWeights;
  private final Matrix loadings;
  private final Matrix dual;
  private final boolean byNeighbours;
  private final int size;

  /** Where each term's triangle begins; u is 1, the term's neighbours, and the term. */
  private final int[] starts;

  Folds(SparseModel model) {
    this.model = model;
    detector = model.detector();
    centers = model.center();
    scales = model.scale();
    allNeighbours = detector.neighbours();
    allWeights = detector.weights();
    size = model.features().size();
    loadings = Components.loadings(model.features(), model.components());
    dual = Detectors.dual(loadings);
    byNeighbours = detector.kind() == Detector.Kind.NEIGHBOURS;
    starts = new int[size + (byNeighbours ? 0 : loadings.columns()) + 1];
    for (int term = 0; term < terms(); term++) {
      starts[term + 1] = starts[term] + triangle(neighbours(term).length + 2);
    }
  }

  /** The run that holds one of a site's rows. */
  static int of(long row, long rows) {
    return (int) (row * COUNT / rows);
  }

  private int terms() {
    return starts.length - 1;
  }

  private int[] neighbours(int term) {
    return byNeighbours ? allNeighbours[term] : new int[0];
  }

  private static int triangle(int side) {
    return side * (side + 1) / 2;
  }

  Products products(Stream<double[]> rows, int count) {
    Matrix runs = Matrix.zeros(starts[terms()], COUNT);
    if (count < FEWEST_AT_A_SITE) {
      return new Products(runs);
    }
    double[] sums = runs.data();
    double[] z = new double[size];
    double[] u = new double[size + 2];
    u[0] = 1;
    Iterator<double[]> each = rows.iterator();
    for (int i = 0; each.hasNext(); i++) {
      double[] row = each.next();
      Arrays.setAll(z, j -> (row[j] - centers[j]) / scales[j]);
      double[] values = byNeighbours ? innovations(z) : residualsAndScores(z);
      for (int term = 0; term < values.length; term++) {
        int[] from = neighbours(term);
        for (int k = 0; k < from.length; k++) {
          u[k + 1] = z[from[k]];
        }
        u[from.length + 1] = values[term];
        int at = of(i, count) * runs.rows() + starts[term];
        for (int a = 0; a < from.length + 2 && !Double.isNaN(values[term]); a++) {
          for (int b = 0; b <= a; b++) {
            sums[at++] += u[a] * u[b];
          }
        }
      }
    }
    holdBackSmallSums(runs);
    return new Products(runs);
  }

  /** A term's first sum counts its rows. */
  private void holdBackSmallSums(Matrix runs) {
    for (int run = 0; run < COUNT; run++) {
      for (int term = 0; term < terms(); term++) {
        if (runs.get(starts[term], run) < SitePolicy.FEWEST_VALUES) {
          Arrays.fill(
              runs.data(),
              run * runs.rows() + starts[term],
              run * runs.rows() + starts[term + 1],
              0);
        }
      }
    }
  }

  /** NaN where the feature or one of its neighbours is missing. */
  private double[] innovations(double[] z) {
    double[] values = z.clone();
    for (int j = 0; j < size; j++) {
      int[] from = neighbours(j);
      for (int k = 0; k < from.length; k++) {
        values[j] -= allWeights[j][k] * z[from[k]];
      }
    }
    return values;
  }

  private double[] residualsAndScores(double[] z) {
    double[] values = Arrays.copyOf(z, terms());
    for (int k = 0; k < dual.columns(); k++) {
      for (int j = 0; j < size; j++) {
        values[size + k] += Double.isNaN(z[j]) ? 0 : dual.get(j, k) * z[j];
      }
      for (int j = 0; j < size; j++) {
        values[j] -= loadings.get(j, k) * values[size + k];
      }
    }
    return values;
  }

  Refits refits(Products products, boolean center) {
    Matrix runs = products.runs();
    Matrix all = runs.times(Matrix.of(COUNT, 1, (i, j) -> 1));
    return new Refits(
        model,
        IntStream.range(0, COUNT)
            .mapToObj(
                run ->
                    refit(all.data(), all.plus(TRACE - 1, runs.selectColumns(run)).data(), center))
            .toList());
  }

  private Refit refit(double[] all, double[] rest, boolean center) {
    double[] shifts = new double[terms()];
    double[] ratios = new double[terms()];
    Arrays.fill(ratios, 1);
    double[][] weights = detector.weights();
    for (int term = 0; term < terms(); term++) {
      int[] from = neighbours(term);
      Regression before = regress(all, term, center);
      Regression after = regress(rest, term, center);
      double ratio = after.variance() / before.variance();
      if (rest[starts[term]] >= ROWS_A_COEFFICIENT * (from.length + 1)
          && ratio > 0
          && Double.isFinite(ratio)) {
        ratios[term] = Math.max(TRACE, ratio);
        shifts[term] = after.coefficients()[0] - before.coefficients()[0];
        for (int k = 0; k < from.length; k++) {
          weights[term][k] += after.coefficients()[k + 1] - before.coefficients()[k + 1];
        }
      }
      // A detector has no constants, so each becomes a move of its feature's centre.
      for (int k = 0; k < from.length; k++) {
        shifts[term] += weights[term][k] * shifts[from[k]];
      }
    }
    double[] means = new double[size];
    double[] variances = detector.variances();
    for (int j = 0; j < size; j++) {
      for (int k = size; k < terms(); k++) {
        shifts[j] += loadings.get(j, k - size) * shifts[k];
      }
      means[j] = centers[j] + scales[j] * shifts[j];
      double variance = variances[j];
      variances[j] = variance > 0 ? Math.max(Double.MIN_NORMAL, variance * ratios[j]) : 0;
    }
    Matrix scores = Matrix.ofRows(detector.scoreCovariance());
    if (!byNeighbours) {
      double[] roots = Arrays.stream(ratios, size, terms()).map(Math::sqrt).toArray();
      scores = scores.scaleRows(roots).scaleColumns(roots);
    }
    return new Refit(
        means,
        new Detector(
            detector.kind(),
            scores.toRows(),
            variances,
            detector.neighbours(),
            weights,
            detector.alarmRate(),
            List.of()));
  }

  /** Least squares by Gauss-Jordan elimination, which passes over a regressor that adds nothing. */
  private Regression regress(double[] sums, int term, boolean center) {
    int last = neighbours(term).length + 1;
    double[][] system = new double[last + 1][last + 1];
    for (int a = 0, at = starts[term]; a <= last; a++) {
      for (int b = 0; b <= a; b++, at++) {
        system[a][b] = sums[at];
        system[b][a] = sums[at];
      }
    }
    boolean[] used = new boolean[last];
    for (int pivot = center ? 0 : 1; pivot < last; pivot++) {
      used[pivot] = system[pivot][pivot] > 1e-10 * sums[starts[term] + triangle(pivot) + pivot];
      for (int a = 0; a <= last && used[pivot]; a++) {
        double factor = a == pivot ? 0 : system[a][pivot] / system[pivot][pivot];
        for (int b = 0; b <= last; b++) {
          system[a][b] -= factor * system[pivot][b];
        }
      }
    }
    double[] coefficients = new double[last];
    Arrays.setAll(coefficients, k -> used[k] ? system[k][last] / system[k][k] : 0);
    return new Regression(coefficients, system[last][last] / sums[starts[term]]);
  }
}

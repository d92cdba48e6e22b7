package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Projected gradient ascent on the variance in the span of the loadings V, which keeps their
 * number:
 *
 * <pre>
 * f(V) = tr(G⁻¹W),  G = VᵀV,  W = VᵀSV,  ½∇f = (SV − VG⁻¹W)G⁻¹
 * </pre>
 *
 * <p>Dropping vⱼₖ costs about vⱼₖ²·(G⁻¹WG⁻¹)ₖₖ, so after each step the loadings that cost most are
 * kept.
 *
 * @param coverage the share of rows in which each feature is present, by which its cost is
 *     discounted
 * @param fixed components that are in the span, and do not change
 * @param incumbents non-zero where a stream's previous model had a loading, which then stays unless
 *     another is clearly better
 */
record Ascent(
    SymmetricOperator covariance,
    double[] coverage,
    int maxFeatures,
    Matrix fixed,
    Matrix incumbents) {
  private static final int MAX_STEPS = 40;
  private static final double LEAST_GAIN = 3e-4;
  private static final double INCUMBENT = 2;
  private static final double[] STEP_FACTORS = {2, 1, 0.5, 0.125};

  /** Free components V, with f and what a step from them needs. */
  private record Point(Matrix free, double value, Matrix direction, double[] weights) {}

  /** Unit columns with {@code count} loadings in all, near a start that may have more or fewer. */
  Matrix from(Matrix start, int count) {
    Point point = at(start);
    if (Loadings.nonZeros(start) != count) {
      point = step(point, 1, count).orElse(point);
    }
    double length = 1;
    for (int step = 0; step < MAX_STEPS; step++) {
      Point before = point;
      for (int i = 0; i < STEP_FACTORS.length && point.value == before.value; i++) {
        Optional<Point> next = step(before, STEP_FACTORS[i] * length, count);
        if (next.isPresent() && next.get().value > before.value) {
          point = next.get();
          length = Math.min(2, STEP_FACTORS[i] * length);
        }
      }
      if (!(point.value > before.value * (1 + LEAST_GAIN))) {
        break;
      }
    }
    return point.free;
  }

  private Point at(Matrix free) {
    Matrix all = fixed.beside(free);
    Matrix image = covariance.times(all);
    Matrix inverse = Lapack.power(all.transposeTimes(all), -1);
    Matrix within = inverse.times(all.transposeTimes(image));
    int[] moving = IntStream.range(fixed.columns(), all.columns()).toArray();
    double[] weights = Vectors.gather(within.times(inverse).diagonal(), moving, 0);
    Matrix gradient = image.minus(all.times(within)).times(inverse.selectColumns(moving));
    double[] steps = Arrays.stream(weights).map(weight -> weight > 0 ? 1 / weight : 0).toArray();
    return new Point(free, within.trace(), gradient.scaleColumns(steps), weights);
  }

  /** Empty if the components would no longer be independent. */
  private Optional<Point> step(Point from, double length, int count) {
    Matrix moved = from.free.plus(length, from.direction);
    int size = moved.rows();
    double[] costs = new double[moved.data().length];
    for (int k = 0; k < moved.columns(); k++) {
      double[] own = moved.column(k);
      for (int j = 0; j < size; j++) {
        own[j] *=
            own[j] * from.weights[k] * coverage[j] * (incumbents.get(j, k) != 0 ? INCUMBENT : 1);
      }
      for (int j : Vectors.largest(own, 1)) {
        own[j] = Double.POSITIVE_INFINITY; // no component is emptied
      }
      if (maxFeatures < size) {
        for (int j : Vectors.top(own, maxFeatures)) {
          costs[k * size + j] = own[j];
        }
      } else {
        System.arraycopy(own, 0, costs, k * size, size);
      }
    }
    Matrix kept = Matrix.zeros(size, moved.columns());
    for (int entry : Vectors.top(costs, count)) {
      kept.data()[entry] = moved.data()[entry];
    }
    return Optional.of(Loadings.keepLargest(kept, size))
        .filter(free -> Refinement.independent(fixed.beside(free)))
        .map(this::at);
  }
}

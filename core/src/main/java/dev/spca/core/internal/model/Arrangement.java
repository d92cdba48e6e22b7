package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The order and signs of components, which no objective decides. */
public final class Arrangement {
  private Arrangement() {}

  /** Largest variance first, with {@link #positive} signs. */
  public static Matrix byVariance(Matrix loadings, double[] variances) {
    int[] order =
        IntStream.range(0, variances.length)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -variances[j]))
            .mapToInt(Integer::intValue)
            .toArray();
    return positive(loadings.selectColumns(order));
  }

  /** Each component with its largest loading positive; of nearly equal ones, the first. */
  public static Matrix positive(Matrix loadings) {
    double[] signs = new double[loadings.columns()];
    for (int j = 0; j < signs.length; j++) {
      double[] column = loadings.column(j);
      double largest = Arrays.stream(column).map(Math::abs).max().orElse(0);
      double first =
          Arrays.stream(column)
              .filter(x -> Math.abs(x) >= 0.999999 * largest)
              .findFirst()
              .orElse(1);
      signs[j] = first < 0 ? -1 : 1;
    }
    return signed(loadings, signs);
  }

  /**
   * Each component in the place and with the sign of the previous one that it is closest to, the
   * closest pairs first. Components beyond the previous ones follow in their own order.
   */
  public static Matrix like(Matrix loadings, Matrix previous) {
    int count = loadings.columns();
    Matrix cosines =
        previous.firstColumns(Math.min(count, previous.columns())).transposeTimes(loadings);
    Matrix open =
        Matrix.of(
            count,
            count,
            (place, j) -> place < cosines.rows() ? 2 + Math.abs(cosines.get(place, j)) : 1);
    int[] order = new int[count];
    double[] signs = new double[count];
    for (int matched = 0; matched < count; matched++) {
      int best = Vectors.largest(open.data(), 1)[0];
      int place = best % count;
      int j = best / count;
      order[place] = j;
      signs[place] = place < cosines.rows() && cosines.get(place, j) < 0 ? -1 : 1;
      for (int k = 0; k < count; k++) {
        open.set(place, k, 0);
        open.set(k, j, 0);
      }
    }
    return signed(loadings.selectColumns(order), signs);
  }

  private static Matrix signed(Matrix loadings, double[] signs) {
    return loadings.scaleColumns(signs).map(x -> x == 0 ? 0 : x); // never −0
  }
}

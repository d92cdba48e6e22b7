package dev.spca.batch.internal.data;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import java.util.Arrays;
import java.util.stream.Stream;

/** A shard that is a covariance or correlation matrix. */
final class GivenCovariance implements SiteData {
  /** Published matrices are rounded, and so may miss being symmetric or definite by this share. */
  private static final double ROUNDING = 0.002;

  private final Matrix matrix;
  private final long rows;

  GivenCovariance(Shard shard, int[] columns, long rows) {
    Header header = shard.header();
    if (shard.size() != columns.length) {
      throw refusal(
          header, "it has %d rows and %d columns".formatted(shard.size(), columns.length));
    }
    double[][] entries = new double[columns.length][];
    Arrays.setAll(entries, i -> shard.row(columns[i], columns));
    Matrix given = Matrix.ofRows(entries);
    checkEntries(header, given);
    matrix = given.symmetricPart();
    checkDefinite(header, matrix);
    this.rows = rows;
  }

  private static void checkEntries(Header header, Matrix given) {
    for (int j = 0; j < given.rows(); j++) {
      String name = header.features().get(j);
      if (!(given.get(j, j) >= 0)) {
        throw refusal(header, "the variance of %s is %s".formatted(name, given.get(j, j)));
      }
      for (int i = 0; i < j; i++) {
        double bound = Math.sqrt(given.get(i, i)) * Math.sqrt(given.get(j, j));
        if (!(Math.abs(given.get(i, j) - given.get(j, i)) <= ROUNDING * bound)) {
          throw refusal(
              header,
              "it has %s for %s with %s, but %s the other way round"
                  .formatted(given.get(i, j), header.features().get(i), name, given.get(j, i)));
        }
      }
    }
  }

  private static void checkDefinite(Header header, Matrix covariance) {
    double[] factors =
        Arrays.stream(covariance.diagonal()).map(v -> v > 0 ? 1 / Math.sqrt(v) : 0).toArray();
    double[] values = Lapack.eigen(covariance.scaleRows(factors).scaleColumns(factors)).values();
    if (values[values.length - 1] < -ROUNDING * Math.max(values[0], 5)) {
      throw refusal(header, "it gives some mix of the features a negative variance");
    }
  }

  private static InvalidInputException refusal(Header header, String reason) {
    return new InvalidInputException(
        "%s is not a covariance matrix: %s. If it holds observations, leave out --covariance"
            .formatted(header.source(), reason));
  }

  @Override
  public Stream<double[]> rows() {
    return Stream.empty();
  }

  /** The sums of rows whose mean is zero, which is the only reference that they are asked for. */
  @Override
  public Sums sumsAbout(double[] reference) {
    double[] counts = new double[matrix.rows()];
    Arrays.fill(counts, (double) rows);
    double[] squares = Arrays.stream(matrix.diagonal()).map(v -> v * rows).toArray();
    return new Sums(rows, counts, new double[counts.length], squares);
  }

  @Override
  public LocalCovariance covariance(Scaling scaling) {
    int[] varying = scaling.varying();
    double[] factors =
        Arrays.stream(scaling.factors()).map(f -> f * Math.sqrt((double) rows)).toArray();
    Matrix scaled =
        matrix.selectRows(varying).selectColumns(varying).scaleRows(factors).scaleColumns(factors);
    return new LocalCovariance(varying.length, rows, () -> PackedSymmetric.of(scaled), null);
  }
}

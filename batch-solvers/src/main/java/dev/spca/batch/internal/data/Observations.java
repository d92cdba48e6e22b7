package dev.spca.batch.internal.data;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A shard whose rows are observations. */
final class Observations implements SiteData {
  private static final int BLOCK = 256;

  private final Shard shard;
  private final int[] columns;

  private final double[] offsets;

  Observations(Shard shard, int[] columns, double[] offsets) {
    this.shard = shard;
    this.offsets = offsets;
    this.columns = columns;
  }

  @Override
  public Stream<double[]> rows() {
    return IntStream.range(0, shard.size()).mapToObj(this::row);
  }

  private double[] row(int index) {
    double[] row = shard.row(index, columns);
    for (int j = 0; j < row.length; j++) {
      row[j] -= offsets[j];
    }
    return row;
  }

  @Override
  public Sums sumsAbout(double[] reference) {
    Sums sums = Sums.zero(columns.length);
    for (int i = 0; i < shard.size(); i++) {
      double[] row = row(i);
      for (int j = 0; j < row.length; j++) {
        double deviation = row[j] - reference[j];
        if (!Double.isNaN(deviation)) {
          sums.counts()[j]++;
          sums.deviations()[j] += deviation;
          sums.squares()[j] += deviation * deviation;
        }
      }
    }
    return new Sums(shard.size(), sums.counts(), sums.deviations(), sums.squares());
  }

  @Override
  public LocalCovariance covariance(Scaling scaling) {
    int size = scaling.varying().length;
    LocalCovariance covariance =
        new LocalCovariance(
            size, shard.size(), () -> gram(scaling, size), (from, to) -> scaled(scaling, from, to));
    int[] gappy = scaling.gappy();
    return gappy.length == 0
        ? covariance
        : covariance.withGaps(
            () -> new PairwiseSums(gram(scaling, size), gappy, unpaired(scaling, gappy)));
  }

  /** See {@link PairwiseSums#unpaired}. */
  private Matrix unpaired(Scaling scaling, int[] gappy) {
    int[] varying = scaling.varying();
    int[] places = Arrays.stream(gappy).map(j -> columns[varying[j]]).toArray();
    Matrix sums = Matrix.zeros(varying.length, gappy.length);
    for (int from = 0; from < shard.size(); from += BLOCK) {
      int to = Math.min(shard.size(), from + BLOCK);
      double[][] rows =
          IntStream.range(from, to).mapToObj(i -> shard.row(i, places)).toArray(double[][]::new);
      Matrix absent = Matrix.ofRows(rows).map(value -> Double.isNaN(value) ? 1 : 0);
      sums = sums.plus(scaled(scaling, from, to).map(z -> z * z).times(absent));
    }
    return sums;
  }

  private PackedSymmetric gram(Scaling scaling, int size) {
    PackedSymmetric gram = PackedSymmetric.zeros(size);
    for (int from = 0; from < shard.size(); from += BLOCK) {
      Matrix block = scaled(scaling, from, Math.min(shard.size(), from + BLOCK));
      gram.updateGram(1, 1, block.data(), block.columns());
    }
    return gram;
  }

  /** Some rows, centred and scaled, as the columns of a matrix. */
  private Matrix scaled(Scaling scaling, int from, int to) {
    int[] varying = scaling.varying();
    int[] places = Arrays.stream(varying).map(j -> columns[j]).toArray();
    double[] factors = scaling.factors();
    Matrix block = Matrix.zeros(varying.length, to - from);
    for (int i = from; i < to; i++) {
      double[] row = shard.row(i, places);
      for (int j = 0; j < row.length; j++) {
        double value = (row[j] - offsets[varying[j]] - scaling.center()[varying[j]]) * factors[j];
        block.set(j, i - from, Double.isNaN(value) ? 0 : value);
      }
    }
    return block;
  }
}

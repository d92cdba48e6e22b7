package dev.spca.batch.internal.data;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A shard with its columns in the agreed order, read as rows or as a covariance matrix. */
public interface SiteData {
  Sums sumsAbout(double[] reference);

  LocalCovariance covariance(Scaling scaling);

  /** The observations; none if the shard is a covariance matrix. */
  Stream<double[]> rows();

  /**
   * Reads a shard.
   *
   * @param columns where each agreed column stands in the shard
   * @param covarianceRows if the shard is a covariance matrix, the number of rows behind it
   */
  static SiteData of(Shard shard, int[] columns, @Nullable Long covarianceRows) {
    return covarianceRows == null
        ? less(new double[columns.length], shard, columns)
        : new GivenCovariance(shard, columns, covarianceRows);
  }

  /** The observations, each less some offsets. */
  static SiteData less(double[] offsets, Shard shard, int[] columns) {
    return new Observations(shard, columns, offsets);
  }
}

package dev.spca.batch.internal.data;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.ResidentMatrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A site's share Sᵢ of the covariance: the sum of all sites' shares is S. Products go through the
 * rows or through the Gram matrix, whichever is cheaper; it is put in native memory on first use.
 */
public final class LocalCovariance implements SymmetricOperator, AutoCloseable {
  private final int size;
  private final long rows;
  private final Supplier<PackedSymmetric> gram;
  private final @Nullable Supplier<Matrix> factor;
  private @Nullable ResidentMatrix resident;
  private double[] diagonal = {};

  LocalCovariance(
      int size, long rows, Supplier<PackedSymmetric> gram, @Nullable Supplier<Matrix> factor) {
    this.size = size;
    this.rows = rows;
    this.gram = gram;
    this.factor = factor;
  }

  @Override
  public int size() {
    return size;
  }

  public long rows() {
    return rows;
  }

  public PackedSymmetric gram() {
    return gram.get();
  }

  /** The scaled rows as the columns of F, so that Sᵢ = FFᵀ. A given covariance has none. */
  public Matrix factor() {
    return Objects.requireNonNull(factor, "a covariance matrix has no rows").get();
  }

  public double[] diagonal() {
    resident();
    return diagonal;
  }

  @Override
  public Matrix times(Matrix block) {
    ResidentMatrix held = resident();
    return held.times(throughRows() ? held.transposeTimes(block) : block);
  }

  private boolean throughRows() {
    return factor != null && 2 * rows < size;
  }

  private ResidentMatrix resident() {
    if (resident == null) {
      Matrix held = throughRows() ? factor() : gram().toMatrix();
      diagonal = throughRows() ? held.rowSquares() : held.diagonal();
      resident = new ResidentMatrix(held);
    }
    return resident;
  }

  @Override
  public void close() {
    if (resident != null) {
      resident.close();
      resident = null;
    }
  }
}

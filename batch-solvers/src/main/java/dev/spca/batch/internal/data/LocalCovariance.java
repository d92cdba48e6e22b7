package dev.spca.batch.internal.data;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.ResidentMatrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A site's share Sᵢ of the covariance: the sum of all sites' shares is S. Products go through the
 * rows or through the Gram matrix, whichever is cheaper; it is put in native memory on first use.
 */
public final class LocalCovariance implements SymmetricOperator, AutoCloseable {
  /** Gives some of the scaled rows, as the columns of a matrix. */
  @FunctionalInterface
  interface RowBlocks {
    Matrix between(int from, int to);
  }

  /** The largest square matrix that fits in a native buffer, which must stay below 2 GiB. */
  private static final int MAX_GRAM_SIZE = 16_383;

  /** Rows are held in blocks of this many numbers, so a site may have any number of them. */
  private static final int BLOCK_NUMBERS = 1 << 23;

  private final int size;
  private final long rows;
  private final Supplier<PackedSymmetric> gram;
  private final @Nullable RowBlocks factor;

  /** The Gram matrix, or else the blocks of rows. It is empty until the first use. */
  private final List<ResidentMatrix> resident = new ArrayList<>();

  private double[] diagonal = {};
  private @Nullable Supplier<PairwiseSums> pairwise;

  LocalCovariance(int size, long rows, Supplier<PackedSymmetric> gram, @Nullable RowBlocks factor) {
    this.size = size;
    this.rows = rows;
    this.gram = gram;
    this.factor = factor;
  }

  /** Makes this the covariance of rows with gaps, which its products allow for. */
  LocalCovariance withGaps(Supplier<PairwiseSums> sums) {
    pairwise = sums;
    return this;
  }

  /** Empty unless the fit corrects for gaps. */
  public Optional<PairwiseSums> pairwiseSums() {
    return Optional.ofNullable(pairwise).map(Supplier::get);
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
    return rowBlocks().between(0, (int) rows);
  }

  private RowBlocks rowBlocks() {
    return Objects.requireNonNull(factor, "a covariance matrix has no rows");
  }

  public double[] diagonal() {
    resident();
    return diagonal;
  }

  @Override
  public Matrix times(Matrix block) {
    return resident().stream()
        .map(held -> held.times(throughRows() ? held.transposeTimes(block) : block))
        .reduce(Matrix::plus)
        .orElseThrow();
  }

  private boolean throughRows() {
    return factor != null && pairwise == null && (2 * rows < size || size > MAX_GRAM_SIZE);
  }

  private List<ResidentMatrix> resident() {
    if (resident.isEmpty() && throughRows()) {
      diagonal = new double[size];
      int step = Math.max(1, BLOCK_NUMBERS / size);
      // A site without rows still holds one empty block.
      for (int from = 0; from < Math.max(1, rows); from += step) {
        Matrix block = rowBlocks().between(from, (int) Math.min(rows, (long) from + step));
        double[] squares = block.rowSquares();
        Arrays.setAll(diagonal, j -> diagonal[j] + squares[j]);
        resident.add(new ResidentMatrix(block));
      }
    } else if (resident.isEmpty()) {
      Matrix whole = pairwiseSums().map(PairwiseSums::covariance).orElseGet(gram).toMatrix();
      diagonal = whole.diagonal();
      resident.add(new ResidentMatrix(whole));
    }
    return resident;
  }

  @Override
  public void close() {
    resident.forEach(ResidentMatrix::close);
    resident.clear();
  }
}

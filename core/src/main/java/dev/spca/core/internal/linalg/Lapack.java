package dev.spca.core.internal.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqrf;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgesvd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dorgqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevr;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;

import org.bytedeco.javacpp.IntPointer;

/** Dense decompositions, by the LAPACK that comes with ND4J's BLAS. */
public final class Lapack {
  /** The thin decomposition left·diag(values)·rightᵀ, the values descending. */
  public record Svd(Matrix left, double[] values, Matrix right) {}

  private static final byte VECTORS = 'V';
  private static final byte UPPER = 'U';
  private static final byte BY_INDEX = 'I';
  private static final byte THIN = 'S';

  /** Eigenvalues below this share of the largest are rounding error. */
  private static final double RANK_TOLERANCE = 1e-13;

  private Lapack() {}

  /** Every eigenpair of a symmetric matrix, of which the upper triangle is read. */
  public static Eigenpairs eigen(Matrix symmetric) {
    int size = symmetric.rows();
    NativeBuffer vectors = Scratch.copyOf(0, symmetric);
    NativeBuffer values = Scratch.reserve(1, size);
    check(
        "dsyevd",
        LAPACKE_dsyevd(
            LAPACK_COL_MAJOR, VECTORS, UPPER, size, vectors.pointer(), size, values.pointer()));
    return descending(values, vectors, size, size);
  }

  /** The {@code count} largest eigenpairs of a symmetric matrix. */
  public static Eigenpairs leading(Matrix symmetric, int count) {
    int size = symmetric.rows();
    if (4 * count > size || size <= 12) {
      return eigen(symmetric).first(count);
    }
    NativeBuffer values = Scratch.reserve(1, size);
    NativeBuffer vectors = Scratch.reserve(2, size * count);
    IntPointer found = new IntPointer(Scratch.reserve(3, size + 1).pointer());
    int status =
        LAPACKE_dsyevr(
            LAPACK_COL_MAJOR,
            VECTORS,
            BY_INDEX,
            UPPER,
            size,
            Scratch.copyOf(0, symmetric).pointer(),
            size,
            0,
            0,
            size - count + 1,
            size,
            0,
            found,
            values.pointer(),
            vectors.pointer(),
            size,
            found.getPointer(1));
    // Bisection can fail to separate a cluster of equal eigenvalues; divide and conquer cannot.
    return status == 0 && found.get() == count
        ? descending(values, vectors, size, count)
        : eigen(symmetric).first(count);
  }

  public static Svd svd(Matrix matrix) {
    int rows = matrix.rows();
    int columns = matrix.columns();
    int rank = Math.min(rows, columns);
    NativeBuffer left = Scratch.reserve(1, rows * rank);
    NativeBuffer rest = Scratch.reserve(2, rank * (columns + 2));
    check(
        "dgesvd",
        LAPACKE_dgesvd(
            LAPACK_COL_MAJOR,
            THIN,
            THIN,
            rows,
            columns,
            Scratch.copyOf(0, matrix).pointer(),
            rows,
            rest.pointer(rank * columns),
            left.pointer(),
            rows,
            rest.pointer(),
            rank,
            rest.pointer(rank * (columns + 1))));
    double[] values = new double[rank];
    rest.read(rank * columns, values, rank);
    return new Svd(read(left, rows, rank), values, read(rest, rank, columns).transpose());
  }

  /** Orthonormal columns with the span of a tall matrix's columns: the Q of its QR. */
  public static Matrix orthonormalize(Matrix tall) {
    int rows = tall.rows();
    int columns = tall.columns();
    NativeBuffer q = Scratch.copyOf(0, tall);
    NativeBuffer tau = Scratch.reserve(1, columns);
    check(
        "dgeqrf",
        LAPACKE_dgeqrf(LAPACK_COL_MAJOR, rows, columns, q.pointer(), rows, tau.pointer()));
    check(
        "dorgqr",
        LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows, columns, columns, q.pointer(), rows, tau.pointer()));
    return read(q, rows, columns);
  }

  /** The nearest matrix with orthonormal columns. */
  public static Matrix polar(Matrix tall) {
    Svd svd = svd(tall);
    return svd.left().timesTranspose(svd.right());
  }

  /**
   * A power of a positive semi-definite matrix, taken on its range: −1 gives the pseudo-inverse.
   */
  public static Matrix power(Matrix symmetric, double exponent) {
    Eigenpairs pairs = eigen(symmetric);
    double floor = Math.max(0, RANK_TOLERANCE * pairs.values()[0]);
    return pairs.compose(value -> value > floor ? Math.pow(value, exponent) : 0);
  }

  private static Eigenpairs descending(
      NativeBuffer values, NativeBuffer vectors, int size, int count) {
    double[] ascending = new double[count];
    values.read(0, ascending, count);
    double[] sorted = new double[count];
    int[] order = new int[count];
    for (int j = 0; j < count; j++) {
      order[j] = count - 1 - j;
      sorted[j] = ascending[order[j]];
    }
    return new Eigenpairs(sorted, read(vectors, size, count).selectColumns(order));
  }

  private static Matrix read(NativeBuffer buffer, int rows, int columns) {
    Matrix result = Matrix.zeros(rows, columns);
    buffer.read(0, result.data(), rows * columns);
    return result;
  }

  private static void check(String routine, int status) {
    if (status != 0) {
      throw new ArithmeticException("LAPACK's " + routine + " failed with status " + status);
    }
  }
}

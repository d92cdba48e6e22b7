package dev.spca.core.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A symmetric matrix that stores only its upper triangle, column by column. */
public final class PackedSymmetric implements SymmetricOperator {
  /** A larger matrix would keep too much native memory with each thread. */
  private static final int MOST_UNPACKED = 2500;

  private final int size;
  private final double[] data;

  /**
   * The thread for which it is {@link #whileConstant constant}, and whether it is in that thread's
   * native buffer yet.
   */
  private @Nullable Thread holder;

  private boolean isUnpacked;

  /** Wraps {@code data} without copying it. */
  public PackedSymmetric(int size, double[] data) {
    if (data.length != start(size)) {
      throw new IllegalArgumentException(data.length + " values for a triangle of size " + size);
    }
    this.size = size;
    this.data = data;
  }

  public static PackedSymmetric zeros(int size) {
    return new PackedSymmetric(size, new double[start(size)]);
  }

  /** The upper triangle of a square matrix. */
  public static PackedSymmetric of(Matrix square) {
    PackedSymmetric result = zeros(square.rows());
    for (int j = 0; j < result.size; j++) {
      System.arraycopy(square.data(), j * result.size, result.data, start(j), j + 1);
    }
    return result;
  }

  /** Where a column begins in {@link #data}. */
  public static int start(int column) {
    return Math.toIntExact((long) column * (column + 1) / 2);
  }

  @Override
  public int size() {
    return size;
  }

  /** The entries themselves. */
  public double[] data() {
    return data;
  }

  public double get(int row, int column) {
    return row <= column ? data[start(column) + row] : data[start(row) + column];
  }

  public double[] diagonal() {
    double[] result = new double[size];
    for (int j = 0; j < size; j++) {
      result[j] = data[start(j) + j];
    }
    return result;
  }

  void setDiagonal(double[] diagonal) {
    for (int j = 0; j < size; j++) {
      data[start(j) + j] = diagonal[j];
    }
  }

  /** Writes the first {@code length} entries of a column into {@code into}, from {@code offset}. */
  public void readColumn(int column, int length, double[] into, int offset) {
    System.arraycopy(data, start(column), into, offset, Math.min(length, column + 1));
    for (int i = column + 1, at = start(i) + column; i < length; i++, at += i) {
      into[offset + i] = data[at];
    }
  }

  public Matrix toMatrix() {
    Matrix result = Matrix.zeros(size, size);
    for (int j = 0; j < size; j++) {
      readColumn(j, size, result.data(), j * size);
    }
    return result;
  }

  /** The Frobenius norm. */
  public double norm() {
    double[] diagonal = diagonal();
    return Math.sqrt(
        2 * Vectors.dot(data, 0, data, 0, data.length)
            - Vectors.dot(diagonal, 0, diagonal, 0, size));
  }

  /** A ← A + weight·vvᵀ. */
  public void addOuter(double weight, double[] vector) {
    for (int j = 0, start = 0; j < size; j++, start += j) {
      double factor = weight * vector[j];
      for (int i = 0; i <= j; i++) {
        data[start + i] += factor * vector[i];
      }
    }
  }

  /** A copy with rows and columns of zeros added at the end. */
  public PackedSymmetric widened(int newSize) {
    return new PackedSymmetric(newSize, Arrays.copyOf(data, start(newSize)));
  }

  public PackedSymmetric copy() {
    return new PackedSymmetric(size, data.clone());
  }

  /**
   * A ← keep·A + weight·BBᵀ, through BLAS.
   *
   * @param block holds the {@code count} columns of B, one after another
   */
  public void updateGram(double keep, double weight, double[] block, int count) {
    NativeBuffer columns = Scratch.copyOf(0, block, size * count);
    GramUpdate.start(List.of(new GramUpdate(keep, weight, columns, 0, count)), this).finish();
  }

  /**
   * Does some work, during which this matrix must not change, and no other is held constant. Its
   * products then unpack it only once.
   */
  public <T> T whileConstant(Supplier<T> work) {
    holder = size <= MOST_UNPACKED ? Thread.currentThread() : null;
    isUnpacked = false;
    try {
      return work.get();
    } finally {
      holder = null;
    }
  }

  /** Whether this thread is inside {@link #whileConstant}, where products are cheap. */
  public boolean isHeld() {
    return Thread.currentThread().equals(holder);
  }

  @Override
  public Matrix times(Matrix block) {
    if (isHeld()) {
      if (!isUnpacked) {
        Blas.unpackWhole(data, size);
        isUnpacked = true;
      }
      return Blas.unpackedProduct(block);
    }
    if (block.columns() > 1) {
      return Blas.packedProduct(data, size, block);
    }
    Matrix result = Matrix.zeros(size, block.columns());
    double[] in = block.data();
    double[] out = result.data();
    for (int j = 0, start = 0; j < in.length; j++, start += j) {
      double factor = in[j];
      for (int i = 0; i < j; i++) {
        out[i] += factor * data[start + i];
      }
      out[j] += Vectors.dot(data, start, in, 0, j + 1);
    }

    return result;
  }
}

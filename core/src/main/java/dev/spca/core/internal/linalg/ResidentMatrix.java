package dev.spca.core.internal.linalg;

/**
 * A large, constant matrix kept off the heap, so that a product does not copy it first. Close it to
 * free the memory, once no thread uses it.
 */
public final class ResidentMatrix implements AutoCloseable {
  private final int rows;
  private final int columns;
  private final NativeBuffer memory;

  public ResidentMatrix(Matrix matrix) {
    rows = matrix.rows();
    columns = matrix.columns();
    memory = new NativeBuffer(matrix.data().length);
    memory.write(matrix.data(), matrix.data().length);
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return columns;
  }

  public Matrix times(Matrix right) {
    return Blas.product(memory, rows, columns, false, right, false);
  }

  /** Aᵀ·right. */
  public Matrix transposeTimes(Matrix right) {
    return Blas.product(memory, rows, columns, true, right, false);
  }

  @Override
  public void close() {
    memory.close();
  }
}

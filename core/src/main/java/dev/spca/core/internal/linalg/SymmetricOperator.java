package dev.spca.core.internal.linalg;

/** A symmetric matrix, seen only through its products. */
public interface SymmetricOperator {
  int size();

  Matrix times(Matrix block);

  static SymmetricOperator of(Matrix symmetric) {
    return new SymmetricOperator() {
      @Override
      public int size() {
        return symmetric.rows();
      }

      @Override
      public Matrix times(Matrix block) {
        return symmetric.times(block);
      }
    };
  }
}

package dev.spca.core.internal.linalg;

/** A symmetric matrix, seen only through its products. */
public interface SymmetricOperator {
  int size();

  Matrix times(Matrix block);

  /** −A, whose largest eigenvalues are the smallest of this. */
  default SymmetricOperator negated() {
    SymmetricOperator original = this;
    return new SymmetricOperator() {
      @Override
      public int size() {
        return original.size();
      }

      @Override
      public Matrix times(Matrix block) {
        return original.times(block).times(-1);
      }
    };
  }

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

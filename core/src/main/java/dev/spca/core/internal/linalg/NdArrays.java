package dev.spca.core.internal.linalg;

import dev.spca.core.InvalidInputException;
import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Copies between a caller's {@link INDArray}s and the heap. */
public final class NdArrays {
  private NdArrays() {}

  /** The rows of a matrix of any order, view or numeric type. A vector is one row. */
  public static double[][] rows(INDArray array) {
    Blas.load();
    if (array.wasClosed()) {
      throw new InvalidInputException("the array has been closed");
    }
    if (!array.dataType().isNumerical() && array.dataType() != DataType.BOOL) {
      throw new InvalidInputException("expected an array of numbers, found " + array.dataType());
    }
    if (array.isEmpty()) {
      return new double[0][];
    }
    if (array.rank() != 1 && array.rank() != 2) {
      throw new InvalidInputException(
          "expected a row or a matrix of rows, found the shape " + Arrays.toString(array.shape()));
    }
    int width = Math.toIntExact(array.size(array.rank() - 1));
    double[][] rows = new double[Math.toIntExact(array.length() / width)][width];
    try (INDArray plain = Nd4j.createUninitializedDetached(DataType.DOUBLE, 'c', array.shape())) {
      plain.assign(array);
      DoublePointer values = start(plain);
      for (int i = 0; i < rows.length; i++) {
        values.position((long) i * width).get(rows[i]);
      }
    }
    return rows;
  }

  /** A new array of doubles, outside any workspace. */
  public static INDArray of(Matrix matrix) {
    Blas.load();
    if (matrix.data().length == 0) {
      return Nd4j.create(DataType.DOUBLE, matrix.rows(), matrix.columns());
    }
    INDArray array =
        Nd4j.createUninitializedDetached(DataType.DOUBLE, 'f', matrix.rows(), matrix.columns());
    start(array).put(matrix.data());
    return array;
  }

  private static DoublePointer start(INDArray array) {
    return new DoublePointer(array.data().addressPointer()).capacity(array.length());
  }
}

package dev.spca.core.internal.linalg;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A dense matrix on the heap, stored column by column. Operations return new matrices; only {@link
 * #set}, {@link #add} and writes to {@link #data} change this one.
 */
public final class Matrix {
  /** Gives the entry at a row and a column. */
  @FunctionalInterface
  public interface Entries {
    double at(int row, int column);
  }

  private final int rows;
  private final int columns;
  private final double[] data;

  /** Wraps {@code data} without copying it. */
  public Matrix(int rows, int columns, double[] data) {
    if (data.length != (long) rows * columns) {
      throw new IllegalArgumentException(data.length + " values for " + rows + "×" + columns);
    }
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  public static Matrix zeros(int rows, int columns) {
    return new Matrix(rows, columns, new double[Math.multiplyExact(rows, columns)]);
  }

  public static Matrix of(int rows, int columns, Entries entries) {
    Matrix result = zeros(rows, columns);
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.data[j * rows + i] = entries.at(i, j);
      }
    }
    return result;
  }

  public static Matrix ofRows(double[]... rows) {
    return of(rows.length, rows.length == 0 ? 0 : rows[0].length, (i, j) -> rows[i][j]);
  }

  public static Matrix identity(int size) {
    return of(size, size, (i, j) -> i == j ? 1 : 0);
  }

  public static Matrix gaussian(int rows, int columns, RandomGenerator random) {
    return of(rows, columns, (i, j) -> random.nextGaussian());
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return columns;
  }

  /** The entries themselves, column after column. */
  public double[] data() {
    return data;
  }

  public double get(int row, int column) {
    return data[column * rows + row];
  }

  public void set(int row, int column, double value) {
    data[column * rows + row] = value;
  }

  public void add(int row, int column, double value) {
    data[column * rows + row] += value;
  }

  public double[] column(int column) {
    return Arrays.copyOfRange(data, column * rows, (column + 1) * rows);
  }

  public double[] row(int row) {
    double[] result = new double[columns];
    Arrays.setAll(result, j -> get(row, j));
    return result;
  }

  public double[][] toRows() {
    return IntStream.range(0, rows).mapToObj(this::row).toArray(double[][]::new);
  }

  public double[] diagonal() {
    double[] result = new double[Math.min(rows, columns)];
    Arrays.setAll(result, i -> get(i, i));
    return result;
  }

  public Matrix copy() {
    return new Matrix(rows, columns, data.clone());
  }

  public Matrix firstColumns(int count) {
    return new Matrix(rows, count, Arrays.copyOf(data, rows * count));
  }

  public Matrix selectColumns(int... chosen) {
    Matrix result = zeros(rows, chosen.length);
    for (int j = 0; j < chosen.length; j++) {
      System.arraycopy(data, chosen[j] * rows, result.data, j * rows, rows);
    }
    return result;
  }

  public Matrix selectRows(int... chosen) {
    Matrix result = zeros(chosen.length, columns);
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < chosen.length; i++) {
        result.set(i, j, get(chosen[i], j));
      }
    }
    return result;
  }

  /** A matrix of {@code size} rows, zero except that row {@code places[i]} is row i of this one. */
  public Matrix spreadRows(int[] places, int size) {
    Matrix result = zeros(size, columns);
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.set(places[i], j, get(i, j));
      }
    }
    return result;
  }

  /** This matrix with the columns of {@code right} after its own. */
  public Matrix beside(Matrix right) {
    double[] joined = Arrays.copyOf(data, data.length + right.data.length);
    System.arraycopy(right.data, 0, joined, data.length, right.data.length);
    return new Matrix(rows, columns + right.columns, joined);
  }

  public Matrix transpose() {
    return of(columns, rows, (i, j) -> get(j, i));
  }

  /** (A + Aᵀ) / 2. */
  public Matrix symmetricPart() {
    Matrix result = zeros(rows, columns);
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.set(i, j, (get(i, j) + get(j, i)) / 2);
      }
    }
    return result;
  }

  public Matrix times(Matrix right) {
    if (right.columns == 1 && right.rows == columns) {
      return timesColumn(right.data);
    }
    return Blas.product(Scratch.copyOf(0, this), rows, columns, false, right, false);
  }

  /** Copying this matrix to BLAS would take longer than one pass over it. */
  private Matrix timesColumn(double[] column) {
    double[] result = new double[rows];
    int j = 0;
    for (; j + 1 < columns; j += 2) {
      double first = column[j];
      double second = column[j + 1];
      for (int i = 0, at = j * rows; i < rows; i++) {
        result[i] += first * data[at + i] + second * data[at + rows + i];
      }
    }
    for (int i = 0; j < columns && i < rows; i++) {
      result[i] += column[j] * get(i, j);
    }
    return new Matrix(rows, 1, result);
  }

  public Matrix times(double factor) {
    double[] result = new double[data.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = factor * data[i];
    }
    return new Matrix(rows, columns, result);
  }

  /** Aᵀ·right. */
  public Matrix transposeTimes(Matrix right) {
    if (right.columns == 1 && right.rows == rows) {
      double[] result = new double[columns];
      for (int j = 0; j < columns; j++) {
        result[j] = Vectors.dot(data, j * rows, right.data, 0, rows);
      }
      return new Matrix(columns, 1, result);
    }
    return Blas.product(Scratch.copyOf(0, this), rows, columns, true, right, false);
  }

  /** A·rightᵀ. */
  public Matrix timesTranspose(Matrix right) {
    return Blas.product(Scratch.copyOf(0, this), rows, columns, false, right, true);
  }

  /** A·diag(factors). */
  public Matrix scaleColumns(double[] factors) {
    Matrix result = copy();
    for (int j = 0; j < columns; j++) {
      double factor = factors[j];
      for (int i = j * rows; i < (j + 1) * rows; i++) {
        result.data[i] *= factor;
      }
    }
    return result;
  }

  /** diag(factors)·A. */
  public Matrix scaleRows(double[] factors) {
    Matrix result = copy();
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.data[j * rows + i] *= factors[i];
      }
    }
    return result;
  }

  /** Each column scaled to length 1; a zero column stays zero. */
  public Matrix unitColumns() {
    double[] factors = new double[columns];
    for (int j = 0; j < columns; j++) {
      double length = columnNorm(j);
      factors[j] = length > 0 ? 1 / length : 0;
    }
    return scaleColumns(factors);
  }

  public Matrix plus(Matrix other) {
    return plus(1, other);
  }

  /** A + factor·other. */
  public Matrix plus(double factor, Matrix other) {
    requireSameShape(other);
    double[] result = new double[data.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = data[i] + factor * other.data[i];
    }
    return new Matrix(rows, columns, result);
  }

  public Matrix minus(Matrix other) {
    return plus(-1, other);
  }

  public Matrix map(DoubleUnaryOperator function) {
    double[] result = new double[data.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = function.applyAsDouble(data[i]);
    }
    return new Matrix(rows, columns, result);
  }

  /** The proximal point of threshold·‖·‖₁: each entry moved towards zero by the threshold. */
  public Matrix softThreshold(double threshold) {
    double[] result = new double[data.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = Vectors.soft(data[i], threshold);
    }
    return new Matrix(rows, columns, result);
  }

  /** tr(Aᵀ·other). */
  public double dot(Matrix other) {
    requireSameShape(other);
    return Vectors.dot(data, 0, other.data, 0, data.length);
  }

  /** The Frobenius norm. */
  public double norm() {
    return Math.sqrt(dot(this));
  }

  public double columnNorm(int column) {
    return Math.sqrt(Vectors.dot(data, column * rows, data, column * rows, rows));
  }

  /** The squared length of each row. */
  public double[] rowSquares() {
    double[] result = new double[rows];
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result[i] += get(i, j) * get(i, j);
      }
    }
    return result;
  }

  /** The rows that hold anything but zeros. */
  public int[] nonZeroRows() {
    double[] squares = rowSquares();
    return Vectors.where(rows, i -> squares[i] > 0);
  }

  /** The sum of the entries' absolute values. */
  public double l1Norm() {
    double sum = 0;
    for (double value : data) {
      sum += Math.abs(value);
    }
    return sum;
  }

  public double trace() {
    return Vectors.sum(diagonal());
  }

  private void requireSameShape(Matrix other) {
    if (rows != other.rows || columns != other.columns) {
      throw new IllegalArgumentException("shapes differ: " + this + " and " + other);
    }
  }

  @Override
  public String toString() {
    return rows + "×" + columns;
  }
}

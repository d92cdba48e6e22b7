package dev.spca.core.internal.linalg;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Leading eigenpairs of a symmetric operator, by block Lanczos with thick restarts.
 *
 * <p>Each cycle extends the current Ritz vectors by a few Krylov steps on the residuals that are
 * still large, then takes the Ritz pairs of that basis. A warm start needs one cycle or none.
 */
public final class Lanczos {
  /** Ritz pairs, and by how much the sum of the true leading eigenvalues may exceed theirs. */
  public record Result(Eigenpairs pairs, double slack) {
    public double upperSum() {
      return Vectors.sum(pairs.values()) + slack;
    }
  }

  /** Up to this size LAPACK on the whole matrix is faster. */
  private static final int DENSE_SIZE = 64;

  private static final int MAX_CYCLES = 60;
  private static final int STEPS_A_CYCLE = 12;
  private static final int SPARE_PAIRS = 3;

  private Lanczos() {}

  /**
   * The {@code count} largest eigenpairs. One more pair, from a random vector, is followed until it
   * is clearly smaller, so a start that is invariant but not leading does not mislead.
   *
   * @param start any number of guesses as columns, or none
   * @param tolerance the residual allowed, as a share of the largest eigenvalue
   */
  public static Result leading(
      SymmetricOperator operator, int count, Matrix start, double tolerance) {
    return solve(operator, count, start, tolerance, false);
  }

  /**
   * The same, when only the eigenvalues' sum must be accurate. Its error is the square of the
   * vectors', so this takes far fewer steps.
   */
  public static Result leadingSum(
      SymmetricOperator operator, int count, Matrix start, double tolerance) {
    return solve(operator, count, start, tolerance, true);
  }

  /**
   * The {@code count} largest eigenpairs, each with a residual within a share of its own
   * eigenvalue. Its cycles are short, so it is quick where the start is good or the tolerance wide.
   */
  public static Eigenpairs leadingEach(
      SymmetricOperator operator, int count, Matrix start, double tolerance) {
    if (isSmall(operator, count)) {
      return Lapack.leading(operator.times(Matrix.identity(operator.size())), count);
    }
    Ritz ritz = Ritz.of(operator, guarded(start, count));
    int[] open = Vectors.where(count + 1, j -> true);
    for (int cycle = 0; cycle < MAX_CYCLES && open.length > 0; cycle++) {
      ritz =
          ritz.extend(operator, open, Math.min(STEPS_A_CYCLE, 3 + 2 * cycle), count + SPARE_PAIRS);
      double[] values = ritz.pairs.values();
      Matrix residuals = ritz.residuals;
      open =
          Vectors.where(
              count, j -> residuals.columnNorm(j) > tolerance * values[j] + 1e-13 * values[0]);
    }
    return ritz.pairs.first(count);
  }

  private static boolean isSmall(SymmetricOperator operator, int count) {
    return operator.size() <= Math.max(DENSE_SIZE, 4 * (count + SPARE_PAIRS));
  }

  /** An orthonormal basis of {@code count} guesses, random where there are none, and one more. */
  private static Matrix guarded(Matrix start, int count) {
    int missing = Math.max(0, count - start.columns());
    Matrix random = Matrix.gaussian(start.rows(), missing + 1, new SplittableRandom(start.rows()));
    return Lapack.orthonormalize(start.firstColumns(count - missing).beside(random));
  }

  private static Result solve(
      SymmetricOperator operator, int count, Matrix start, double tolerance, boolean sumOnly) {
    if (isSmall(operator, count)) {
      return new Result(Lapack.leading(operator.times(Matrix.identity(operator.size())), count), 0);
    }
    Ritz ritz = Ritz.of(operator, guarded(start, count));
    for (int cycle = 0; cycle < MAX_CYCLES; cycle++) {
      int[] open = ritz.unsettled(count, tolerance, cycle > 0, sumOnly);
      if (open.length == 0) {
        break;
      }
      // A sum usually starts close: the guard has the first cycle, and short ones then finish it.
      int steps = sumOnly && cycle > 0 ? Math.min(STEPS_A_CYCLE, 2 * cycle * cycle) : STEPS_A_CYCLE;
      ritz = ritz.extend(operator, open, steps, count + SPARE_PAIRS);
    }
    double separation = ritz.separation(count, 1);
    return new Result(
        ritz.pairs.first(count), ritz.slack(count, separation) + Math.max(0, -separation));
  }

  /** A fixed number of Krylov steps from {@code start}, to follow a slowly changing operator. */
  public static Result follow(SymmetricOperator operator, Matrix start, int steps) {
    int count = start.columns();
    Matrix basis = Lapack.orthonormalize(start);
    Matrix images = operator.times(basis);
    Ritz ritz = krylov(operator, basis, images, Subspaces.outside(images, basis), steps, count);
    return new Result(ritz.pairs, ritz.slack(count, 0));
  }

  /** The best eigenpairs within a subspace, their images A·V and their residuals A·V − V·Θ. */
  private record Ritz(Eigenpairs pairs, Matrix images, Matrix residuals) {

    static Ritz of(SymmetricOperator operator, Matrix basis) {
      return of(basis, operator.times(basis), basis.columns());
    }

    static Ritz of(Matrix basis, Matrix images, int keep) {
      Eigenpairs small =
          Lapack.leading(basis.transposeTimes(images), Math.min(keep, basis.columns()));
      Matrix vectors = basis.times(small.vectors());
      Matrix kept = images.times(small.vectors());
      return new Ritz(
          new Eigenpairs(small.values(), vectors),
          kept,
          kept.minus(vectors.scaleColumns(small.values())));
    }

    /** The pairs to work on: of the wanted ones, and the guard after them. */
    int[] unsettled(int count, double tolerance, boolean guardExplored, boolean sumOnly) {
      double[] values = pairs.values();
      double allowed = tolerance * Math.max(Math.abs(values[0]), Math.abs(values[count]));
      if (!guardExplored) {
        return sumOnly
            ? new int[] {count}
            : Vectors.where(count + 1, j -> residuals.columnNorm(j) > allowed);
      }
      double separation = sumOnly ? separation(count, 1) : 0;
      return Vectors.where(
          separation(count, 4) > 0 ? count : count + 1,
          j -> error(j, j < count ? separation : 0) > allowed);
    }

    /**
     * How far the wanted values lie above the guard's, even if that is off by so many residuals.
     */
    double separation(int count, double margin) {
      return pairs.values()[count - 1]
          - pairs.values()[count]
          - margin * residuals.columnNorm(count);
    }

    /** A Ritz value's error is at most its residual, and at most its square over the separation. */
    double error(int pair, double separation) {
      double residual = residuals.columnNorm(pair);
      return separation > residual ? residual * residual / separation : residual;
    }

    double slack(int count, double separation) {
      double sum = 0;
      for (int j = 0; j < count; j++) {
        sum += error(j, separation);
      }
      return sum;
    }

    Ritz extend(SymmetricOperator operator, int[] open, int steps, int keep) {
      return krylov(operator, pairs.vectors(), images, residuals.selectColumns(open), steps, keep);
    }
  }

  /** The best pairs within an orthonormal start and some Krylov steps from further directions. */
  private static Ritz krylov(
      SymmetricOperator operator,
      Matrix start,
      Matrix images,
      Matrix directions,
      int steps,
      int keep) {
    int size = operator.size();
    int used = start.columns();
    int room = Math.min(size, used + steps * directions.columns());
    double[] basis = Arrays.copyOf(start.data(), size * room);
    double[] allImages = Arrays.copyOf(images.data(), size * room);
    Matrix block = directions;
    for (int step = 0; step < steps && used < room; step++) {
      int first = used;
      for (int j = 0; j < block.columns() && used < room; j++) {
        used += append(basis, used, block.column(j)) ? 1 : 0;
      }
      if (used == first) {
        break;
      }
      block = operator.times(columns(basis, size, first, used));
      System.arraycopy(block.data(), 0, allImages, first * size, block.data().length);
    }
    return Ritz.of(columns(basis, size, 0, used), columns(allImages, size, 0, used), keep);
  }

  /**
   * Adds the part of {@code vector} outside the basis as its next column, if there is such a part.
   */
  private static boolean append(double[] basis, int used, double[] vector) {
    int size = vector.length;
    double original = Vectors.dot(vector, 0, vector, 0, size);
    double before;
    double after = original;
    do { // Gram-Schmidt, again whenever most of the vector cancelled
      before = after;
      for (int k = used - 1; k >= 0; k--) {
        double overlap = Vectors.dot(basis, k * size, vector, 0, size);
        for (int i = 0, at = k * size; i < size; i++) {
          vector[i] -= overlap * basis[at + i];
        }
      }
      after = Vectors.dot(vector, 0, vector, 0, size);
      if (!(after > 1e-24 * original)) {
        return false;
      }
    } while (after < 0.5 * before);
    double factor = 1 / Math.sqrt(after);
    for (int i = 0; i < size; i++) {
      basis[used * size + i] = factor * vector[i];
    }
    return true;
  }

  private static Matrix columns(double[] data, int size, int from, int to) {
    return new Matrix(size, to - from, Arrays.copyOfRange(data, from * size, to * size));
  }
}

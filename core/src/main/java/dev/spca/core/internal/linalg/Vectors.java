package dev.spca.core.internal.linalg;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Small loops over plain arrays. */
public final class Vectors {
  private Vectors() {}

  /**
   * Four running sums, because the JIT may not reorder one and would wait on each addition. It
   * drops the index checks only if the loop compares a bare {@code i} with its limit.
   */
  public static double dot(double[] a, int aFrom, double[] b, int bFrom, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      s0 += a[aFrom + i] * b[bFrom + i];
      s1 += a[aFrom + i + 1] * b[bFrom + i + 1];
      s2 += a[aFrom + i + 2] * b[bFrom + i + 2];
      s3 += a[aFrom + i + 3] * b[bFrom + i + 3];
    }
    for (; i < length; i++) {
      s0 += a[aFrom + i] * b[bFrom + i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** sums ← sums + factor·values. The arrays share their index, so the JIT vectorises it. */
  public static void addMultiple(double factor, double[] values, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += factor * values[i];
    }
  }

  public static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  public static double max(double[] values) {
    double max = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      max = Math.max(max, value);
    }
    return max;
  }

  public static boolean areFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** The median of a non-empty array, which is left as it is. */
  public static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(sorted.length - 1) / 2] / 2 + sorted[sorted.length / 2] / 2;
  }

  /** {@code value} moved towards zero by {@code threshold}, and no further. */
  public static double soft(double value, double threshold) {
    // Exact, and unlike min and max it is quick before the optimising compiler has seen it.
    double above = value - threshold;
    double below = value + threshold;
    return ((above + Math.abs(above)) + (below - Math.abs(below))) / 2;
  }

  /** The nearest number to {@code value} between −bound and bound. */
  public static double clip(double value, double bound) {
    return Math.max(-bound, Math.min(bound, value)); // no branch, so loops over it are vectorised
  }

  /** The indices below {@code size} that pass the test, ascending. */
  public static int[] where(int size, IntPredicate test) {
    int[] found = new int[size];
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (test.test(i)) {
        found[count++] = i;
      }
    }
    return Arrays.copyOf(found, count);
  }

  /** The indices of at most {@code count} largest positive values, largest first; ties by index. */
  public static int[] largest(double[] values, int count) {
    int[] best = new int[Math.min(count, values.length)];
    int found = 0;
    for (int i = 0; i < values.length && best.length > 0; i++) {
      if (values[i] > (found < best.length ? 0 : values[best[found - 1]])) {
        found = Math.min(found + 1, best.length);
        int place = found - 1;
        for (; place > 0 && values[best[place - 1]] < values[i]; place--) {
          best[place] = best[place - 1];
        }
        best[place] = i;
      }
    }
    return Arrays.copyOf(best, found);
  }

  /**
   * The indices of at most {@code count} largest positive values, ascending; a tie goes to the
   * later. For many.
   */
  public static int[] top(double[] values, int count) {
    double least =
        count >= values.length
            ? 0
            : count == 0 ? Double.POSITIVE_INFINITY : leastOfTop(values, count);
    int ties = least == 0 ? 0 : count - where(values.length, j -> values[j] > least).length;
    int firstTie = values.length;
    while (ties > 0) {
      ties -= values[--firstTie] == least ? 1 : 0;
    }
    int from = firstTie;
    return where(values.length, j -> values[j] > least || (j >= from && values[j] == least));
  }

  /**
   * The value of this rank from the largest, or 0 if fewer are positive. It keeps the largest so
   * far in a heap.
   */
  private static double leastOfTop(double[] values, int count) {
    double[] heap = new double[count];
    for (double value : values) {
      if (value > heap[0]) {
        replaceLeast(heap, value);
      }
    }
    return heap[0];
  }

  private static void replaceLeast(double[] heap, double value) {
    int place = 0;
    for (int child = 1; child < heap.length; child = 2 * place + 1) {
      child += child + 1 < heap.length && heap[child + 1] < heap[child] ? 1 : 0;
      if (heap[child] >= value) {
        break;
      }
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = value;
  }

  /**
   * The values at some places, with {@code otherwise} for a place that is negative or past the end.
   */
  public static double[] gather(double[] values, int[] places, double otherwise) {
    double[] gathered = new double[places.length];
    for (int j = 0; j < places.length; j++) {
      gathered[j] = places[j] >= 0 && places[j] < values.length ? values[places[j]] : otherwise;
    }
    return gathered;
  }
}

package dev.spca.core.internal.model;

import dev.spca.core.InvalidInputException;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/** What every part of the product takes for a valid row of features. */
public final class Rows {
  /** Beyond this, squares and their sums overflow. */
  public static final double MAX_MAGNITUDE = 1e150;

  private Rows() {}

  /** Throws unless the row has a finite, squarable or missing (NaN) value for each feature. */
  public static void validate(double[] row, List<String> features) {
    if (row.length != features.size()) {
      throw new InvalidInputException(
          "expected " + features.size() + " values, found " + row.length);
    }
    for (int j = smallValues(row); j < row.length; j++) {
      if (Math.abs(row[j]) > MAX_MAGNITUDE) {
        throw new InvalidInputException(
            "%s is %s, too large to square".formatted(features.get(j), row[j]));
      }
    }
  }

  /** How many of the first values are surely in range. Four share one test. */
  private static int smallValues(double[] row) {
    int j = 0;
    for (; j < row.length - 3; j += 4) {
      double first = Math.abs(row[j]) + Math.abs(row[j + 1]);
      if (!(first + (Math.abs(row[j + 2]) + Math.abs(row[j + 3])) <= MAX_MAGNITUDE)) {
        break;
      }
    }
    return j;
  }

  /** Validates each row, and names the first that is not valid. */
  public static void validateAll(double[][] rows, List<String> features) {
    for (int i = 0; i < rows.length; i++) {
      try {
        validate(rows[i], features);
      } catch (InvalidInputException e) {
        throw new InvalidInputException("row %d: %s".formatted(i + 1, e.getMessage()), e);
      }
    }
  }

  /** The names x1, x2, … of features that have none; the list takes no memory. */
  public static List<String> positionalNames(int count) {
    return new Positional(count);
  }

  private static final class Positional extends AbstractList<String> implements RandomAccess {
    private final int size;

    Positional(int size) {
      this.size = size;
    }

    @Override
    public String get(int index) {
      return "x" + (Objects.checkIndex(index, size) + 1);
    }

    @Override
    public int size() {
      return size;
    }
  }
}

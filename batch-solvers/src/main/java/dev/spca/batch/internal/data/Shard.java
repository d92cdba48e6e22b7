package dev.spca.batch.internal.data;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * One site's rows, on the heap. A shard is never checkpointed: after a failure it is read again.
 */
public final class Shard {
  private final Header header;
  private final List<double[]> rows = new ArrayList<>();
  private int checksum;

  private Shard(Header header) {
    this.header = header;
  }

  /** A shard with no rows yet. One that stays empty needs no features. */
  public static Shard of(String source, List<String> features) {
    return new Shard(new Header(source, features, 0));
  }

  /** The rows of a matrix, with the features x1, x2, … */
  public static Shard of(String source, Matrix rows) {
    return of(source, Rows.positionalNames(rows.columns())).addAll(rows);
  }

  /** A shard for CCA, each of whose rows is x's values followed by y's. */
  public static Shard paired(String source, List<String> x, List<String> y) {
    return new Shard(new Header(source, Stream.concat(x.stream(), y.stream()).toList(), x.size()));
  }

  /** Adds a copy of a row, in which NaN is a missing value. */
  public void add(double[] row) {
    try {
      Rows.validate(row, header.features());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          "%s, row %d: %s".formatted(header.source(), rows.size() + 1, e.getMessage()), e);
    }
    rows.add(row.clone());
    checksum = 31 * checksum + Arrays.hashCode(row);
  }

  public Shard addAll(Matrix more) {
    for (int i = 0; i < more.rows(); i++) {
      add(more.row(i));
    }
    return this;
  }

  /** The same rows under another name, such as one that does not give a path away. */
  public Shard calledBy(String source) {
    Shard renamed = new Shard(new Header(source, header.features(), header.split()));
    renamed.rows.addAll(rows);
    renamed.checksum = checksum;
    return renamed;
  }

  public Header header() {
    return header;
  }

  public int size() {
    return rows.size();
  }

  /** Tells a shard that was read again from one that has changed. */
  public int checksum() {
    return 31 * checksum + header.features().hashCode();
  }

  /** Some of a row's values, in the order of {@code columns}. */
  public double[] row(int index, int[] columns) {
    double[] row = rows.get(index);
    double[] chosen = new double[columns.length];
    for (int j = 0; j < chosen.length; j++) {
      chosen[j] = row[columns[j]];
    }
    return chosen;
  }
}

package dev.spca.batch.internal.data;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Rows;
import java.util.Arrays;
import java.util.List;

/** One site's rows. A shard is never checkpointed: after a failure it is read again. */
public final class Shard {
  private static final int MAX_ROWS = 2_000_000_000;

  private final Header header;
  private final RowList rows;
  private int checksum;

  private Shard(Header header, RowList rows) {
    this.header = header;
    this.rows = rows;
  }

  /** A shard with no rows yet, which can be read until its store is closed. */
  public static Shard in(BlockStore store, Header header) {
    return new Shard(header, new RowList(store, header.features().size()));
  }

  /** A shard on the heap, with no rows yet. One that stays empty needs no features. */
  public static Shard of(String source, List<String> features) {
    return in(BlockStore.onHeap(), new Header(source, features, 0));
  }

  /** The rows of a matrix, with the features x1, x2, … */
  public static Shard of(String source, Matrix rows) {
    return of(source, Rows.positionalNames(rows.columns())).addAll(rows);
  }

  /** A shard for CCA, each of whose rows is x's values followed by y's. */
  public static Shard paired(String source, List<String> x, List<String> y) {
    return in(BlockStore.onHeap(), Header.paired(source, x, y));
  }

  /** Adds a copy of a row, in which NaN is a missing value. */
  public void add(double[] row) {
    if (rows.size() == MAX_ROWS) {
      throw new InvalidInputException(
          "%s has more than %,d rows, the most for one site; deal them out with --sites"
              .formatted(header.source(), MAX_ROWS));
    }
    try {
      Rows.validate(row, header.features());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          "%s, row %d: %s".formatted(header.source(), rows.size() + 1, e.getMessage()), e);
    }
    rows.add(row);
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
    Shard renamed = new Shard(new Header(source, header.features(), header.split()), rows);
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
    return rows.get(index, columns);
  }
}

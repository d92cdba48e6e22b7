package dev.spca.batch.internal.data;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.wide.NameTable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One site's rows. A shard is never checkpointed: after a failure it is read again. */
public final class Shard {
  private static final int MAX_ROWS = 2_000_000_000;

  private final Header header;
  private final BlockStore store;
  private final RowList rows;

  /** In place of {@link #rows}, if the rows are sparse. The header then has no features. */
  private final @Nullable SparseRowList sparse;

  private int checksum;

  /** The places of its rows in the list, if it has only some. */
  private int @Nullable [] view;

  private Shard(Header header, BlockStore store, RowList rows, @Nullable SparseRowList sparse) {
    this.header = header;
    this.store = store;
    this.rows = rows;
    this.sparse = sparse;
  }

  /** A shard for rows that each have their own names, and in which any other name is 0. */
  public static Shard sparse(BlockStore store, String source) {
    return new Shard(
        new Header(source, List.of(), 0), store, new RowList(store, 0), new SparseRowList(store));
  }

  /** The same on the heap. */
  public static Shard sparse(String source) {
    return sparse(BlockStore.onHeap(), source);
  }

  /** A shard with no rows yet, which can be read until its store is closed. */
  public static Shard in(BlockStore store, Header header) {
    return new Shard(header, store, new RowList(store, header.features().size()), null);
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

  /** Adds a valid row to a sparse shard. */
  public void add(Row row) {
    SparseRowList list = requireNonNull(sparse);
    list.add(requireNonNull(row.names()), row.values());
    checksum = 31 * (31 * checksum + Arrays.hashCode(row.values())) + row.names().hashCode();
    if (list.names().bytes() > Runtime.getRuntime().maxMemory() / 3) {
      throw new InvalidInputException(
          "%s has over %,d names, which is all that this heap has room for; give Java more, or use stream"
              .formatted(header.source(), list.names().size()));
    }
  }

  public Shard addAll(Matrix more) {
    for (int i = 0; i < more.rows(); i++) {
      add(more.row(i));
    }
    return this;
  }

  /** The same rows under another name, such as one that does not give a path away. */
  public Shard calledBy(String source) {
    Shard renamed =
        new Shard(new Header(source, header.features(), header.split()), store, rows, sparse);
    renamed.checksum = checksum;
    return renamed;
  }

  public Header header() {
    return header;
  }

  public int size() {
    return view != null ? view.length : sparse != null ? sparse.size() : rows.size();
  }

  public boolean isSparse() {
    return sparse != null;
  }

  /** How many names its rows have. */
  public int width() {
    return sparse != null ? sparse.names().size() : header.features().size();
  }

  /** The rows, each with its names. */
  public Stream<Row> namedRows() {
    int[] all = IntStream.range(0, header.features().size()).toArray();
    return IntStream.range(0, size())
        .map(this::place)
        .mapToObj(
            i ->
                sparse != null ? sparse.get(i) : Row.of(rows.get(i, all)).named(header.features()));
  }

  /** The transformed rows, with only some of their names, as a dense shard in the same store. */
  public Shard narrowed(List<String> features, Transform transform) {
    Shard narrow = in(store, new Header(header.source(), features, 0));
    NameTable places = NameTable.of(features);
    namedRows()
        .map(row -> row.transformed(transform))
        .forEach(
            row -> {
              double[] values = new double[features.size()];
              Arrays.fill(values, row.sparse() ? 0 : Double.NaN);
              List<String> names = requireNonNull(row.names());
              for (int e = 0; e < names.size(); e++) {
                int place = places.find(names.get(e));
                if (place >= 0) {
                  values[place] = row.values()[e];
                }
              }
              narrow.add(values);
            });
    return narrow;
  }

  /** A shard in the same store, of other rows. */
  private Shard copy(Stream<Row> changed) {
    Shard copy =
        isSparse() ? new Shard(header, store, rows, new SparseRowList(store)) : in(store, header);
    changed.forEach(
        row -> {
          if (isSparse()) {
            copy.add(row);
          } else {
            copy.add(row.values());
          }
        });
    return copy;
  }

  /**
   * The rows without the values of some names, which are then missing, or 0 if the rows are sparse.
   */
  public Shard without(Set<String> withheld) {
    return withheld.isEmpty() ? this : copy(namedRows().map(row -> without(withheld, row)));
  }

  private static Row without(Set<String> withheld, Row row) {
    List<String> names = requireNonNull(row.names());
    double[] values = row.values().clone();
    if (row.sparse()) {
      int[] kept = Vectors.where(values.length, j -> !withheld.contains(names.get(j)));
      return row.with(
          Vectors.gather(values, kept, 0), Arrays.stream(kept).mapToObj(names::get).toList());
    }
    Arrays.setAll(values, j -> withheld.contains(names.get(j)) ? Double.NaN : values[j]);
    return Row.of(values);
  }

  /** A view of a random half of the rows, in their order. */
  public Shard half(RandomGenerator random) {
    int[] chosen = new int[(size() + 1) / 2];
    for (int i = 0, found = 0; found < chosen.length; i++) {
      if (random.nextInt(size() - i) < chosen.length - found) {
        chosen[found++] = place(i);
      }
    }
    Shard half = calledBy(header.source());
    half.view = chosen;
    return half;
  }

  private int place(int index) {
    return view == null ? index : view[index];
  }

  /** Tells a shard that was read again from one that has changed. */
  public int checksum() {
    return 31 * checksum + header.features().hashCode();
  }

  /** Some of a row's values, in the order of {@code columns}. */
  public double[] row(int index, int[] columns) {
    return rows.get(place(index), columns);
  }
}

package dev.spca.batch;

import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.Shard;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.NdArrays;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** One site's rows, with the names of their features. NaN is a missing value. */
public final class Dataset {
  private final Shard shard;

  private Dataset(Shard shard) {
    this.shard = shard;
  }

  /**
   * Copies rows.
   *
   * @param name what messages call them
   * @throws InvalidInputException if a name is repeated, or a row has the wrong width or a value
   *     too large to square
   */
  public static Dataset of(String name, List<String> features, double[]... rows) {
    Shard shard = Shard.of(name, features);
    Arrays.stream(rows).forEach(shard::add);
    return new Dataset(shard);
  }

  /** Copies rows whose features are x1, x2, … */
  public static Dataset of(double[]... rows) {
    return of("the data", Rows.positionalNames(rows.length == 0 ? 0 : rows[0].length), rows);
  }

  /** Copies the rows of a matrix of any order, view or numeric type. */
  public static Dataset of(String name, List<String> features, INDArray rows) {
    return of(name, features, NdArrays.rows(rows));
  }

  /** The same, for the features x1, x2, … */
  public static Dataset of(INDArray rows) {
    return of(NdArrays.rows(rows));
  }

  /**
   * Copies sparse rows, in which a name that is absent is 0 and a null is missing. The model's
   * features are the names that matter most.
   */
  public static Dataset ofSparse(
      String name, Iterable<? extends Map<String, ? extends @Nullable Number>> rows) {
    Shard shard = Shard.sparse(name);
    rows.forEach(row -> shard.add(Row.of(row)));
    return new Dataset(shard);
  }

  Shard shard() {
    return shard;
  }

  /** Each of these rows, followed by the row of {@code y} in the same place. */
  Shard pairedWith(Dataset y) {
    if (shard.isSparse() || y.shard.isSparse()) {
      throw new InvalidInputException("cca takes no sparse rows");
    }
    Header left = shard.header();
    Header right = y.shard.header();
    if (shard.size() != y.shard.size()) {
      throw new InvalidInputException(
          "%s has %d rows and %s has %d; x and y need the same rows in the same order"
              .formatted(left.source(), shard.size(), right.source(), y.shard.size()));
    }
    int[] ofX = IntStream.range(0, left.features().size()).toArray();
    int[] ofY = IntStream.range(0, right.features().size()).toArray();
    Shard paired =
        Shard.paired(left.source() + " with " + right.source(), left.features(), right.features());
    for (int i = 0; i < shard.size(); i++) {
      double[] row = Arrays.copyOf(shard.row(i, ofX), ofX.length + ofY.length);
      System.arraycopy(y.shard.row(i, ofY), 0, row, ofX.length, ofY.length);
      paired.add(row);
    }
    return paired;
  }
}

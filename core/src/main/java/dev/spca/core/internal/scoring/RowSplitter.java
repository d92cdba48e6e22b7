package dev.spca.core.internal.scoring;

import dev.spca.core.Breadth;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.wide.NameTable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits a row that has names into a model's features and its untracked names. For one thread at a
 * time.
 */
public final class RowSplitter {
  private static final int CULPRITS = 5;

  /**
   * What a row has of the untracked names. One that the model does not know counts for nothing.
   *
   * @param mean the mean of their squared z-scores; a missing value adds 1
   * @param peak the largest of those
   * @param culprits the few names that have the largest, with those
   */
  public record Untracked(double mean, double peak, Supplier<List<Score.Culprit>> culprits) {
    public static final Untracked NONE = new Untracked(0, 0, List::of);
  }

  /** A row with a value for each of the model's features, and the rest of it. */
  public record Split(Row tracked, Untracked untracked) {}

  private final int features;
  private final boolean absentIsZero;
  private final NameTable names;
  private final double[] means;
  private final double[] deviations;

  /** The sum of the squared z-scores of a row of zeros. */
  private final double zeros;

  private List<String> lastNames = List.of();
  private int[] lastSlots = {};

  public RowSplitter(SparseModel model) {
    Optional<Breadth> breadth = model.breadth();
    features = model.features().size();
    absentIsZero = breadth.map(Breadth::absentIsZero).orElse(false);
    names =
        NameTable.of(
            Stream.concat(
                    model.features().stream(),
                    breadth.stream().flatMap(each -> each.untracked().stream()))
                .toList());
    means = breadth.map(Breadth::means).orElse(new double[0]);
    deviations = breadth.map(Breadth::deviations).orElse(new double[0]);
    zeros = IntStream.range(0, means.length).mapToDouble(i -> square(i, 0)).sum();
  }

  /** A row without names is taken to have the model's features, and nothing else. */
  public Split split(Row row) {
    List<String> given = row.names();
    if (given == null) {
      return new Split(row, Untracked.NONE);
    }
    int[] slots =
        given.equals(lastNames) ? lastSlots : given.stream().mapToInt(names::find).toArray();
    lastNames = given;
    lastSlots = slots;
    boolean sparse = absentIsZero || row.sparse();
    double[] tracked = new double[features];
    Arrays.fill(tracked, sparse ? 0 : Double.NaN);
    double[] squares = new double[slots.length];
    double sum = sparse ? zeros : means.length;
    for (int e = 0; e < slots.length; e++) {
      int other = slots[e] - features;
      if (other >= 0 && !Double.isNaN(row.values()[e])) {
        squares[e] = square(other, row.values()[e]);
        sum += squares[e] - (sparse ? square(other, 0) : 1);
      } else if (slots[e] >= 0 && other < 0) {
        tracked[slots[e]] = row.values()[e];
      }
    }
    double total = Math.max(0, sum);
    Untracked rest =
        new Untracked(
            total / Math.max(1, means.length),
            Math.max(0, Vectors.max(squares)),
            () -> culprits(row.values(), slots, squares));
    return new Split(row.with(tracked, null), rest);
  }

  private List<Score.Culprit> culprits(double[] values, int[] slots, double[] squares) {
    int[] largest = Vectors.largest(squares, CULPRITS);
    double total = Vectors.sum(Vectors.gather(squares, largest, 0));
    return Arrays.stream(largest)
        .mapToObj(
            e ->
                new Score.Culprit(
                    names.names().get(slots[e]),
                    squares[e] / total,
                    OptionalDouble.of(values[e]),
                    OptionalDouble.of(means[slots[e] - features])))
        .toList();
  }

  private double square(int untracked, double value) {
    double z = Vectors.clip((value - means[untracked]) / deviations[untracked], 1e100);
    return z * z;
  }
}

package dev.spca.formats.internal.sample;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The cells of a record that are features.
 *
 * @param names the features' names, or none if they go by position
 * @param sources for each feature its cell, or a negative number if the record lacks it
 */
public record Selection(List<String> names, int[] sources) {

  /** Every cell, by position. */
  public static Selection all(int width) {
    return new Selection(List.of(), IntStream.range(0, width).toArray());
  }

  /** Every cell, under these names. */
  public static Selection all(List<String> names) {
    return new Selection(names, IntStream.range(0, names.size()).toArray());
  }

  /**
   * Applies --columns and --exclude to a record's names, in any letter case.
   *
   * @param eligible which cells may be features when there is no --columns
   */
  public static Selection of(List<String> fields, SampleOptions options, IntPredicate eligible) {
    boolean chosen = !options.columns().isEmpty();
    Selection wanted =
        chosen
            ? new Selection(
                options.columns(),
                options.columns().stream().mapToInt(new NameIndex(fields)::find).toArray())
            : all(fields);
    BitSet excluded = NamePatterns.covered(options.exclude(), wanted.names);
    return wanted.retain(
        j ->
            !excluded.get(j)
                && options.admits(wanted.names.get(j))
                && (chosen || eligible.test(j)));
  }

  /** Only the features at the places that pass a test. */
  public Selection retain(IntPredicate test) {
    int[] kept = Vectors.where(sources.length, test);
    return kept.length == sources.length
        ? this
        : new Selection(
            Arrays.stream(kept).mapToObj(names::get).toList(),
            Arrays.stream(kept).map(j -> sources[j]).toArray());
  }

  /** Without the features that the record lacks. */
  public Selection present() {
    return retain(j -> sources[j] >= 0);
  }

  /** Without its names, if they are only x1, x2 and so on. */
  public Selection unnamedIfPositional() {
    return names.equals(FeatureNames.positional(names.size()))
        ? new Selection(List.of(), sources)
        : this;
  }

  /** The record's sample, or its rejection. */
  public Parsed read(Cells cells, Envelope envelope, SampleOptions options) {
    if (sources.length > options.featureLimit()) {
      return envelope.reject(RejectionCause.TOO_LARGE, options.tooManyFeatures(sources.length));
    }
    double[] values = new double[sources.length];
    boolean found = false;
    for (int j = 0; j < values.length; j++) {
      int source = sources[j];
      found |= source >= 0;
      values[j] = source >= 0 ? cells.number(source) : Double.NaN;
      if (!Cells.usable(values[j])) {
        return envelope.rejectCell(names.isEmpty() ? "x" + (j + 1) : names.get(j), cells, source);
      }
    }
    if (found || options.fields().absentIsZero()) {
      return envelope.accept(values, names);
    }
    return values.length == 0
        ? envelope.reject(RejectionCause.WRONG_WIDTH, "the sample has no values")
        : envelope.reject(RejectionCause.UNKNOWN_FEATURE, "the sample has none of --columns");
  }
}

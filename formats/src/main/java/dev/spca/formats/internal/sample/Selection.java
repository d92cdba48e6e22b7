package dev.spca.formats.internal.sample;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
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

  /**
   * Applies --columns and --exclude to a record's names, in any letter case.
   *
   * @param eligible which cells may be features when there is no --columns
   */
  public static Selection of(List<String> fields, SampleOptions options, IntPredicate eligible) {
    boolean chosen = !options.columns().isEmpty();
    List<String> wanted = chosen ? options.columns() : fields;
    NameIndex wantedIndex = new NameIndex(wanted);
    Set<Integer> excluded =
        options.exclude().stream().map(wantedIndex::find).collect(Collectors.toSet());
    List<String> excludedPatterns =
        options.exclude().stream()
            .filter(name -> NamePatterns.isPattern(name) && wantedIndex.find(name) < 0)
            .toList();
    int[] kept =
        IntStream.range(0, wanted.size())
            .filter(i -> !excluded.contains(i) && (chosen || eligible.test(i)))
            .filter(
                i ->
                    options.admits(wanted.get(i))
                        && !NamePatterns.anyMatches(excludedPatterns, wanted.get(i)))
            .toArray();
    List<String> names = Arrays.stream(kept).mapToObj(wanted::get).toList();
    return new Selection(
        names, chosen ? names.stream().mapToInt(new NameIndex(fields)::find).toArray() : kept);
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
    if (found) {
      return envelope.accept(values, names);
    }
    return values.length == 0
        ? envelope.reject(RejectionCause.WRONG_WIDTH, "the sample has no values")
        : envelope.reject(RejectionCause.UNKNOWN_FEATURE, "the sample has none of --columns");
  }
}

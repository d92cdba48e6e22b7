package dev.spca.batch.internal.pooled;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Says what shorter lists of features would keep, where a component has more than anyone would
 * read.
 *
 * @param repeat gives the loadings that a search finds from the solver's answer
 * @param parallel whether the searches may run side by side
 */
record FewerLoadings(
    LoadingsSearch.Data data, Function<LoadingsSearch, Loadings> repeat, boolean parallel) {
  private static final List<Integer> READABLE = List.of(20, 50, 200);

  Optional<String> noteOn(Matrix loadings) {
    int most = Collections.max(READABLE);
    if (IntStream.range(0, loadings.columns())
        .allMatch(k -> loadings.selectColumns(k).nonZeroRows().length <= most)) {
      return Optional.empty();
    }
    String shares =
        (parallel ? READABLE.parallelStream() : READABLE.stream())
            .map(this::keptWith)
            .collect(Collectors.joining(", "));
    return Optional.of(
        String.format(
            Locale.ROOT,
            "the components use %,d features to keep %s of what dense ones hold; with --max-features 20, 50 or 200 for each, they would keep %s",
            loadings.nonZeroRows().length,
            keptBy(loadings),
            shares));
  }

  private String keptWith(int maxFeatures) {
    LoadingsSearch.Recipe recipe =
        new LoadingsSearch.Recipe(OptionalDouble.empty(), true, maxFeatures, null);
    return keptBy(repeat.apply(new LoadingsSearch(data, recipe)).matrix());
  }

  private String keptBy(Matrix loadings) {
    return Math.round(100 * data.kept(loadings)) + "%";
  }
}

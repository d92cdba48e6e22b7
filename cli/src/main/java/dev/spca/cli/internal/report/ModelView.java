package dev.spca.cli.internal.report;

import static java.util.Objects.requireNonNull;

import dev.spca.core.CcaModel;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.Stability;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A model as the page shows it.
 *
 * @param canonical whether the components are pairs of a CCA
 * @param eigenvalues the leading ones, as shares of the variance
 * @param groupedFeatures how many have a loading in a component that is more than noise
 * @param features those in use that fit the page, grouped by component
 */
record ModelView(
    boolean canonical,
    String algorithm,
    long rows,
    double lambda,
    String status,
    @Nullable Double gap,
    @Nullable Double keptVariance,
    List<Double> eigenvalues,
    int allFeatures,
    int activeFeatures,
    int groupedFeatures,
    List<String> features,
    List<Direction> components) {

  /**
   * One component, its largest loadings first.
   *
   * @param strength the explained ratio, or the canonical correlation
   * @param noise whether it is only noise, in which case its loadings are not shown
   * @param size how many loadings it has, shown or not
   * @param features positions in the model's features
   */
  record Direction(
      double strength,
      boolean noise,
      int size,
      int[] features,
      float[] loadings,
      @Nullable Double stability,
      List<Double> chosen) {}

  private record Source(
      double strength,
      boolean noise,
      Map<String, Double> loadings,
      Optional<Stability> stability) {}

  static ModelView of(SparseModel model, Budget budget) {
    List<Source> sources =
        model.components().stream()
            .map(
                c ->
                    new Source(
                        c.explainedRatio(),
                        c.noise(),
                        c.noise() ? Map.of() : c.loadings(),
                        c.stability()))
            .toList();
    Map<String, Integer> shown = new LinkedHashMap<>();
    List<Direction> components = directions(sources, budget, shown);
    return new ModelView(
        false,
        model.algorithm(),
        model.rows(),
        model.lambda(),
        model.solver().status().label(),
        Page.finite(model.solver().gap()),
        Page.finite(model.keptVariance()),
        model.spectrum().filter(s -> s.totalVariance() > 0).map(Spectrum::shares).orElse(List.of()),
        model.features().size(),
        model.activeFeatures(),
        (int) sources.stream().flatMap(s -> s.loadings().keySet().stream()).distinct().count(),
        List.copyOf(shown.keySet()),
        components);
  }

  static ModelView of(CcaModel cca, Budget budget) {
    List<Source> sources = new ArrayList<>();
    Set<String> active = new HashSet<>();
    for (int k = 0; k < cca.correlations().length; k++) {
      Map<String, Double> both = new LinkedHashMap<>();
      cca.x().components().get(k).loadings().forEach((name, v) -> both.put("x: " + name, v));
      cca.y().components().get(k).loadings().forEach((name, v) -> both.put("y: " + name, v));
      sources.add(new Source(cca.correlations()[k], false, both, Optional.empty()));
      active.addAll(both.keySet());
    }
    Map<String, Integer> shown = new LinkedHashMap<>();
    List<Direction> components = directions(sources, budget, shown);
    return new ModelView(
        true,
        "sparse CCA",
        cca.rows(),
        cca.lambda(),
        cca.solver().status().label(),
        Page.finite(cca.solver().gap()),
        null,
        List.of(),
        cca.x().features().size() + cca.y().features().size(),
        active.size(),
        active.size(),
        List.copyOf(shown.keySet()),
        components);
  }

  /**
   * Chooses each component's largest loadings, numbers their features in {@code shown}, and gives
   * every component's loadings on all of those, so that a blank in the heat map is a zero.
   */
  private static List<Direction> directions(
      List<Source> sources, Budget budget, Map<String, Integer> shown) {
    int total = sources.stream().mapToInt(source -> source.loadings().size()).sum();
    int each =
        total <= budget.loadings()
            ? total
            : Math.max(12, budget.loadings() / sources.size() / sources.size());
    List<List<Map.Entry<String, Double>>> sorted = new ArrayList<>();
    for (Source source : sources) {
      List<Map.Entry<String, Double>> loadings = new ArrayList<>(source.loadings().entrySet());
      loadings.sort(Comparator.comparingDouble(loading -> -Math.abs(loading.getValue())));
      sorted.add(loadings);
    }
    // A feature stands with the component that it weighs most in.
    for (List<Map.Entry<String, Double>> loadings : sorted) {
      loadings.stream()
          .limit(each)
          .filter(loading -> isWeightiest(loading, sources))
          .forEach(loading -> shown.putIfAbsent(loading.getKey(), shown.size()));
    }
    for (List<Map.Entry<String, Double>> loadings : sorted) {
      loadings.stream().limit(each).forEach(l -> shown.putIfAbsent(l.getKey(), shown.size()));
    }
    return IntStream.range(0, sources.size())
        .mapToObj(k -> direction(sources.get(k), sorted.get(k), shown))
        .toList();
  }

  private static boolean isWeightiest(Map.Entry<String, Double> loading, List<Source> sources) {
    return sources.stream()
        .map(source -> source.loadings().getOrDefault(loading.getKey(), 0.0))
        .allMatch(other -> Math.abs(other) <= Math.abs(loading.getValue()));
  }

  private static Direction direction(
      Source source, List<Map.Entry<String, Double>> loadings, Map<String, Integer> shown) {
    List<Map.Entry<String, Double>> kept =
        loadings.stream().filter(loading -> shown.containsKey(loading.getKey())).toList();
    int[] features = new int[kept.size()];
    float[] values = new float[kept.size()];
    for (int i = 0; i < features.length; i++) {
      features[i] = requireNonNull(shown.get(kept.get(i).getKey()));
      values[i] = kept.get(i).getValue().floatValue();
    }
    List<Double> chosen =
        source.stability().stream()
            .flatMap(
                found ->
                    kept.stream()
                        .map(loading -> found.shares().getOrDefault(loading.getKey(), 0.0)))
            .toList();
    return new Direction(
        source.strength(),
        source.noise(),
        loadings.size(),
        features,
        values,
        source.stability().map(Stability::similarity).orElse(null),
        chosen);
  }
}

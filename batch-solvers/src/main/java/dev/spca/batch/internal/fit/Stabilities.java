package dev.spca.batch.internal.fit;

import dev.spca.core.Component;
import dev.spca.core.SparseModel;
import dev.spca.core.Stability;
import dev.spca.core.internal.model.ModelBuilder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Holds a model's components against those of its resamples. Each has at most one match, and the
 * nearest pair is matched first. One that is only noise in its resample matches none.
 */
final class Stabilities {
  private record Pair(int own, int other, double cosine) {}

  private Stabilities() {}

  /** A resample that could not be fitted has no components, and so matches none. */
  static SparseModel addTo(SparseModel model, List<List<Component>> resamples) {
    List<Component> own = model.components();
    List<Map<Integer, Component>> matches =
        resamples.stream()
            .map(other -> match(own, other.stream().filter(each -> !each.noise()).toList()))
            .toList();
    List<Component> judged = new ArrayList<>();
    for (Component component : own) {
      int k = judged.size();
      judged.add(
          component.with(
              of(
                  component,
                  matches.stream().flatMap(match -> Stream.ofNullable(match.get(k))).toList(),
                  resamples.size())));
    }
    List<String> warnings = new ArrayList<>(model.warnings());
    long failed = resamples.stream().filter(List::isEmpty).count();
    if (failed > 0) {
      warnings.add(
          "%d of the %d resamples had too little to fit, and count against each component's stability"
              .formatted(failed, resamples.size()));
    }
    return ModelBuilder.from(model).components(judged).warnings(warnings).build();
  }

  private static Stability of(Component component, List<Component> matches, int resamples) {
    Map<String, Double> shares = new LinkedHashMap<>();
    for (String feature : component.loadings().keySet()) {
      shares.put(
          feature,
          (double) matches.stream().filter(match -> match.loadings().containsKey(feature)).count()
              / resamples);
    }
    return new Stability(
        Math.min(
            1, matches.stream().mapToDouble(match -> cosine(component, match)).sum() / resamples),
        shares);
  }

  private static Map<Integer, Component> match(List<Component> own, List<Component> others) {
    List<Pair> pairs = new ArrayList<>();
    for (int k = 0; k < own.size(); k++) {
      for (int other = 0; other < others.size(); other++) {
        pairs.add(new Pair(k, other, cosine(own.get(k), others.get(other))));
      }
    }
    pairs.sort(Comparator.comparingDouble(Pair::cosine).reversed());
    Map<Integer, Component> matches = new HashMap<>();
    BitSet taken = new BitSet();
    for (Pair pair : pairs) {
      if (!matches.containsKey(pair.own) && !taken.get(pair.other)) {
        matches.put(pair.own, others.get(pair.other));
        taken.set(pair.other);
      }
    }
    return matches;
  }

  private static double cosine(Component a, Component b) {
    return Math.abs(
        a.loadings().entrySet().stream()
            .mapToDouble(
                loading -> loading.getValue() * b.loadings().getOrDefault(loading.getKey(), 0.0))
            .sum());
  }
}

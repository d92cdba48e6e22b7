package dev.spca.formats.internal.json;

import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The {@code features}, {@code center} and {@code scale} that a set of components lives in. */
record FeatureSpace(List<String> features, double[] center, double[] scale) {

  void write(JsonWriter out) throws IOException {
    out.texts("features", features);
    out.numbers("center", center);
    out.numbers("scale", scale);
  }

  static FeatureSpace read(JsonFields in) {
    List<String> features = in.texts("features");
    in.require(new HashSet<>(features).size() == features.size(), "features", "repeats a name");
    double[] scale = in.numbers("scale", features.size());
    in.require(Arrays.stream(scale).allMatch(s -> s > 0), "scale", "must be positive");
    return new FeatureSpace(features, in.numbers("center", features.size()), scale);
  }

  /** Reads a component's loadings, which may name these features only. */
  Map<String, Double> loadings(JsonFields component) {
    Map<String, Double> loadings = component.namedNumbers("loadings");
    Set<String> known = new HashSet<>(features);
    for (String name : loadings.keySet()) {
      if (!known.contains(name)) {
        throw component.damaged("loadings", "names the unknown feature " + Texts.quote(name));
      }
    }
    return loadings;
  }
}

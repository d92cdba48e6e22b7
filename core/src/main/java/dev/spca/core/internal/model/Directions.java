package dev.spca.core.internal.model;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.scoring.Detectors;
import java.util.Arrays;
import java.util.List;

/**
 * A direction in degrees is learned as two features, {@code sin(NAME)} and {@code cos(NAME)}, in
 * which 359° lies next to 0°. It is blamed as one.
 */
public final class Directions {
  private Directions() {}

  public static String sine(String name) {
    return "sin(" + name + ")";
  }

  public static String cosine(String name) {
    return "cos(" + name + ")";
  }

  /** The direction that one of these features is half of, or else the feature itself. */
  public static String whole(String feature, List<String> features) {
    if (!(feature.startsWith("sin(") || feature.startsWith("cos(")) || !feature.endsWith(")")) {
      return feature;
    }
    String name = feature.substring(4, feature.length() - 1);
    return features.contains(sine(name))
            && features.contains(cosine(name))
            && !features.contains(name)
        ? name
        : feature;
  }

  /** From 0 to 360. */
  public static double degrees(double sine, double cosine) {
    return (Math.toDegrees(Math.atan2(sine, cosine)) + 360) % 360;
  }

  /** For each feature, the place of the other half of its direction, or −1. */
  public static int[] partners(List<String> features) {
    return features.stream()
        .mapToInt(
            feature -> {
              String name = whole(feature, features);
              return name.equals(feature)
                  ? -1
                  : features.indexOf(feature.equals(sine(name)) ? cosine(name) : sine(name));
            })
        .toArray();
  }

  /**
   * A model in which both halves of each direction have the variance of the two together. A
   * direction's error lies along the circle, so which half gets it depends on where it points.
   */
  public static SparseModel withPooledErrors(SparseModel model) {
    int[] partners = partners(model.features());
    if (Arrays.stream(partners).allMatch(partner -> partner < 0)) {
      return model;
    }

    double[] scale = model.scale();
    double[] apart = model.detector().variances();
    double[] pooled = new double[apart.length];
    Arrays.setAll(
        pooled,
        j ->
            partners[j] < 0 || apart[j] == 0
                ? apart[j]
                : apart[j] + apart[partners[j]] * Math.pow(scale[partners[j]] / scale[j], 2));
    return Detectors.withVariances(model, pooled);
  }
}

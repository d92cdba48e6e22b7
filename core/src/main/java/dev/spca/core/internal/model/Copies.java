package dev.spca.core.internal.model;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** The copies by which a public record stays immutable. An empty array needs none. */
public final class Copies {
  private Copies() {}

  public static double[][] of(double[][] rows) {
    double[][] copy = rows.clone();
    for (int i = 0; i < copy.length; i++) {
      copy[i] = copy[i].length == 0 ? copy[i] : copy[i].clone();
    }
    return copy;
  }

  public static int[][] of(int[][] rows) {
    int[][] copy = rows.clone();
    for (int i = 0; i < copy.length; i++) {
      copy[i] = copy[i].length == 0 ? copy[i] : copy[i].clone();
    }
    return copy;
  }

  /** An unmodifiable copy, in the same order. */
  public static Map<String, Double> of(Map<String, Double> named) {
    return Collections.unmodifiableMap(new LinkedHashMap<>(named));
  }
}

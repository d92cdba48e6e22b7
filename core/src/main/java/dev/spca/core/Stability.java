package dev.spca.core;

import dev.spca.core.internal.model.Copies;
import java.util.Map;

/**
 * How well a component recurs when the fit is repeated on random halves of the rows.
 *
 * @param similarity the mean absolute cosine between it and its match in each repeat, from 0 to 1
 * @param shares for each of its features, the share of the repeats in which that match has it too
 */
public record Stability(double similarity, Map<String, Double> shares) {
  public Stability {
    shares = Copies.of(shares);
  }
}

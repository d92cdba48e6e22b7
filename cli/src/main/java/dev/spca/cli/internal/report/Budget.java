package dev.spca.cli.internal.report;

/**
 * A key's share of the page, which keeps the whole to about 20 MB.
 *
 * @param points the most points in a curve
 * @param loadings the most loadings of a model
 * @param rows the most rows in the plot on two components, beside the outermost
 * @param incidents the most incidents
 * @param readings the most readings of a culprit, in all incidents together
 */
record Budget(int points, int loadings, int rows, int incidents, int readings) {
  static Budget shared(int keys) {
    return new Budget(
        Math.max(16, Math.min(100_000 / keys, 1_200)),
        Math.max(60, Math.min(200_000 / keys, 60_000)),
        Math.max(4, Math.min(20_000 / keys, 3_000)),
        Math.max(1, Math.min(3_000 / keys, 300)),
        Math.max(8, Math.min(40_000 / keys, 20_000)));
  }
}

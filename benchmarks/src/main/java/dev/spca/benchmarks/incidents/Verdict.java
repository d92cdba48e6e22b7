package dev.spca.benchmarks.incidents;

/**
 * What a detector says of a row.
 *
 * @param culprit the place of the feature that it blames most, or −1
 */
record Verdict(boolean flagged, double severity, int culprit) {}

package dev.spca.formats;

import dev.spca.core.SolverReport;

/**
 * One point of a penalty path: the model that one penalty gives.
 *
 * @param activeFeatures how many features have a loading in any component
 * @param explainedRatio the share of the total variance that the components explain together
 */
public record PathRecord(
    String key,
    long timestamp,
    double lambda,
    int activeFeatures,
    double explainedRatio,
    SolverReport.Status status)
    implements OutputRecord {}

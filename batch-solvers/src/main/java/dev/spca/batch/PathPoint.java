package dev.spca.batch;

import dev.spca.core.SolverReport;

/**
 * The model that one penalty gives.
 *
 * @param features how many features have a loading in any component
 * @param explainedRatio the share of the total variance that the components explain together
 * @param status how the solve for this penalty ended
 */
public record PathPoint(
    double lambda, int features, double explainedRatio, SolverReport.Status status) {}

package dev.spca.core;

import java.util.OptionalDouble;

/**
 * How well an online learner has done so far. A row z costs −zᵀXz + λ‖X‖₁, where X is the
 * projection onto the components in use before z arrived.
 *
 * @param loss the cost of all rows, discounted under forgetting
 * @param regret the loss less that of the best fixed X in hindsight
 * @param averageRegret the regret per row
 * @param subspaceChange the Frobenius distance from the previous model's projection
 * @param wildValues values so far out that they were learned as missing
 * @param skippedRows alarmed rows that were not learned
 * @param estimationError the Frobenius distance to the reference projection, if one was given
 * @param referenceRegret the loss less the reference projection's
 */
public record Progress(
    double loss,
    double regret,
    double averageRegret,
    double subspaceChange,
    long alarms,
    long wildValues,
    long skippedRows,
    OptionalDouble estimationError,
    OptionalDouble referenceRegret) {}

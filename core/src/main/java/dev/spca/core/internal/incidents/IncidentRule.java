package dev.spca.core.internal.incidents;

/**
 * How rows are judged.
 *
 * @param sensitivity an incident opens above the level T(1 / sensitivity)
 * @param fixed whether the model is kept from learning a fault
 */
public record IncidentRule(double sensitivity, boolean fixed) {}

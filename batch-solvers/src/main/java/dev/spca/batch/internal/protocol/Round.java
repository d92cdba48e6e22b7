package dev.spca.batch.internal.protocol;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * Where a solver stands after one of its rounds. Each solver gives the measures that it has.
 *
 * @param round counted from 1
 * @param objective in the solver's own objective and the data's units
 * @param residual what the solver compares with its tolerance
 * @param consensusError how far the sites' iterates are from agreeing
 * @param feasibility how far they are from being orthonormal
 * @param workingSet how many features the solver is iterating on
 */
public record Round(
    long round,
    OptionalDouble objective,
    OptionalDouble residual,
    OptionalDouble consensusError,
    OptionalDouble feasibility,
    OptionalInt workingSet) {

  public static Round of(long round, double objective, double residual) {
    return new Round(
        round,
        finite(objective),
        finite(residual),
        OptionalDouble.empty(),
        OptionalDouble.empty(),
        OptionalInt.empty());
  }

  public Round withConsensusError(double error) {
    return new Round(round, objective, residual, finite(error), feasibility, workingSet);
  }

  public Round withFeasibility(double violation) {
    return new Round(round, objective, residual, consensusError, finite(violation), workingSet);
  }

  public Round withWorkingSet(int features) {
    return new Round(
        round, objective, residual, consensusError, feasibility, OptionalInt.of(features));
  }

  private static OptionalDouble finite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}

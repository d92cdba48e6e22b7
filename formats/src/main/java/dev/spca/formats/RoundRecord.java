package dev.spca.formats;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * Where a batch fit stands after a round of communication. Each solver gives the measures it has.
 *
 * @param residual the solver's own measure of its distance from a solution
 * @param consensusError how far the sites' iterates are from each other
 * @param feasibility how far the iterates are from being orthonormal
 * @param bytesSent the bytes that the sites have sent since the fit began
 * @param workingSet how many features GradFPS is iterating on; its residual is the duality gap
 */
public record RoundRecord(
    String key,
    long timestamp,
    String algorithm,
    long round,
    OptionalDouble objective,
    OptionalDouble residual,
    OptionalDouble consensusError,
    OptionalDouble feasibility,
    long bytesSent,
    OptionalInt workingSet)
    implements OutputRecord {
  /** A round of a solver that has no working set. */
  public RoundRecord(
      String key,
      long timestamp,
      String algorithm,
      long round,
      OptionalDouble objective,
      OptionalDouble residual,
      OptionalDouble consensusError,
      OptionalDouble feasibility,
      long bytesSent) {
    this(
        key,
        timestamp,
        algorithm,
        round,
        objective,
        residual,
        consensusError,
        feasibility,
        bytesSent,
        OptionalInt.empty());
  }
}

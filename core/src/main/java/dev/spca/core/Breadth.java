package dev.spca.core;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What a model of wide rows knows beyond its features, which are the names that it tracks. It is
 * immutable: arrays are copied as they go in and out.
 *
 * @param namesSeen how many different names the rows have had; an estimate if that is over 65,536
 * @param absentIsZero whether a name that a row lacks is 0, and not missing
 * @param untracked the commonest of the other names, which count towards alarms
 * @param means those of the untracked names
 * @param deviations their standard deviations
 * @param meanLimit the mean of their squared z-scores above which a row is flagged; empty while the
 *     model is warming up
 * @param peakLimit the same for the largest of those
 */
public record Breadth(
    long namesSeen,
    boolean absentIsZero,
    List<String> untracked,
    double[] means,
    double[] deviations,
    OptionalDouble meanLimit,
    OptionalDouble peakLimit) {
  public Breadth {
    untracked = List.copyOf(untracked);
    means = means.clone();
    deviations = deviations.clone();
    if (means.length != untracked.size()
        || deviations.length != untracked.size()
        || !Arrays.stream(deviations).allMatch(each -> each > 0)) {
      throw new InvalidInputException("each untracked name needs a mean and a positive deviation");
    }
  }

  @Override
  public double[] means() {
    return means.clone();
  }

  @Override
  public double[] deviations() {
    return deviations.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Breadth that && Arrays.deepEquals(fields(), that.fields());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields());
  }

  private Object[] fields() {
    return new Object[] {
      namesSeen, absentIsZero, untracked, means, deviations, meanLimit, peakLimit
    };
  }
}

package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.ComponentCounts;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;

/**
 * What a stream's next model takes over from the last one, so that it is found sooner and does not
 * differ without cause.
 *
 * @param penaltyOverNoise the penalty used, as a multiple of the noise level; 1 before the first
 *     model
 * @param axes the dense principal axes; no columns before the first model
 */
record LastFit(
    double penaltyOverNoise, Matrix axes, Loadings.Choices choices, FitConditions conditions) {
  static final Section SECTION = new Section("last fit", 2);

  static LastFit none(int features) {
    return new LastFit(1, Matrix.zeros(features, 0), Loadings.Choices.NONE, FitConditions.NONE);
  }

  /** {@code penaltyOverNoise · axes · groups · signal · rank · cuts[] · conditions} */
  void writeTo(StateWriter out) {
    write(choices, out.number(penaltyOverNoise).matrix(axes));
    conditions.writeTo(out);
  }

  static void write(Loadings.Choices choices, StateWriter out) {
    ComponentCounts counts = choices.counts();
    out.integer(counts.groups())
        .integer(counts.signal())
        .integer(counts.rank())
        .doubles(choices.cuts());
  }

  static Loadings.Choices readChoices(StateReader in) {
    return new Loadings.Choices(
        new ComponentCounts(in.integer(), in.integer(), in.integer()), in.doubles());
  }

  static LastFit readFrom(StateReader in) {
    return new LastFit(in.number(), in.matrix(), readChoices(in), FitConditions.readFrom(in));
  }
}

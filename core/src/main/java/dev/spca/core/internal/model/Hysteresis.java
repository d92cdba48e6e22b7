package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Several sets of groups can be about as good. A stream stays with the one that it has. */
record Hysteresis(Refiner refiner) {
  /** The least cosine between a group and what it was, if it is to be kept without a search. */
  private static final double HARDLY_MOVED = 0.99;

  /**
   * The previous groups on the present rows, if they have hardly moved and still meet the target.
   */
  Optional<Trial> follow(int groups) {
    return previousGroups(groups).flatMap(this::follow);
  }

  private Optional<Trial> follow(Start start) {
    Trial trial = refiner.ascend(refiner.search(start));
    double[] cosines = start.loadings().transposeTimes(trial.loadings()).diagonal();
    boolean serves =
        !trial.starved()
            && trial.kept() >= refiner.recipe().target().share()
            && Arrays.stream(cosines).allMatch(cosine -> Math.abs(cosine) >= HARDLY_MOVED);
    return serves ? Optional.of(trial) : Optional.empty();
  }

  /** The previous groups on the present rows, unless some fresh ones are better. */
  Trial choose(Trial fresh) {
    Matrix groups = fresh.loadings();
    Predecessor previous = refiner.previous();
    if (previous.counts().groups() != groups.columns()
        || sameSupport(groups, previous.matching(groups))) {
      return fresh;
    }
    double enough = Math.min(refiner.recipe().target().share(), fresh.kept() - Trial.CLEARLY_MORE);
    return previousGroups(groups.columns())
        .map(refiner::search)
        .filter(
            old ->
                !old.starved()
                    && old.kept() >= enough
                    && old.size() <= Trial.NEARLY_AS_FEW * fresh.size())
        .orElse(fresh);
  }

  private Optional<Start> previousGroups(int groups) {
    Matrix loadings =
        refiner.previous().along(refiner.data().axes().vectors().firstColumns(groups));
    return loadings.columns() < groups ? Optional.empty() : Optional.of(new Start(loadings, true));
  }

  private static boolean sameSupport(Matrix a, Matrix b) {
    return IntStream.range(0, a.data().length)
        .allMatch(i -> (a.data()[i] == 0) == (b.data()[i] == 0));
  }
}

package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Matrix;

/**
 * Makes loadings of a {@link Start}, beside those that are fixed already. A {@link Refinement} and
 * the cut decide how many there are, and an {@link Ascent} then looks for the best of that number.
 *
 * @param stage how many searches have given the fixed loadings
 */
record Refiner(
    LoadingsSearch.Data data,
    LoadingsSearch.Recipe recipe,
    Refinement refinement,
    Predecessor previous,
    Matrix fixed,
    int stage) {
  /**
   * A smaller gain in the share that is kept is mostly chance, and the regression's loadings stand.
   */
  private static final double WORTH_ASCENDING = 0.004;

  /**
   * A stream keeps its number of loadings while the cut would change it by less than this share.
   */
  private static final double SAME_NUMBER = 0.04;

  /** With few rows, chance gains about this much more, divided by their number. */
  private static final double BY_CHANCE = 1;

  /** A gain of this share of what is kept is taken in any case. */
  private static final double ALWAYS_WORTH = 0.015;

  /** The share that is kept grows by about this with the logarithm of the number of loadings. */
  private static final double USUAL_SLOPE = 0.2;

  private static final int TRIMS = 4;

  /** The trial at the highest cut that meets the target. */
  Trial search(Start start) {
    return search(start, Math.min(previous.cut(stage), recipe.target().highestCut()));
  }

  Trial search(Start start, double firstCut) {
    return recipe.target().search(at(start, firstCut), cut -> at(start, cut));
  }

  /** Some loadings as they are. */
  Trial trial(double cut, Matrix loadings) {
    return trial(cut, new Refinement.Result(loadings, false));
  }

  private Trial trial(double cut, Refinement.Result result) {
    return new Trial(
        cut, result.loadings(), result.starved(), data.kept(fixed.beside(result.loadings())));
  }

  Trial at(Start start, double cut) {
    LoadingFilter filter =
        new LoadingFilter(cut, recipe.target().automatic(), previous.matching(start.loadings()));
    return trial(
        cut,
        start.refine()
            ? refinement.refine(fixed, start.loadings(), filter)
            : refinement.cut(start.loadings(), filter));
  }

  /**
   * The best loadings of a trial's number, or as few as still meet the target if that is what has
   * stopped the cut. A stream looks near its previous ones first.
   */
  Trial ascend(Trial trial) {
    double worth = isClean(trial) ? 1 : WORTH_ASCENDING + BY_CHANCE / data.rows();
    double needed = trial.kept() + Math.min(worth, ALWAYS_WORTH * trial.kept());
    if (!recipe.ascend() || needed > 1 || trial.starved()) {
      return trial;
    }
    Matrix before = previous.matching(trial.loadings());
    Ascent ascent =
        new Ascent(data.covariance(), data.coverage(), recipe.maxFeatures(), fixed, before);
    if (Refinement.independent(fixed.beside(before))) {
      Trial stayed = near(before, trial, ascent);
      boolean fewer =
          mayTrim(trial)
              && stayed.kept() >= recipe.target().share()
              && stayed.size() < (1 - SAME_NUMBER) * trial.size();
      if (fewer || stayed.kept() > needed) {
        return stayed;
      }
    }
    Trial ascended = trial(trial.cut(), ascent.from(trial.loadings(), trial.size()));
    return ascended.kept() <= needed ? trial : trim(ascended, ascent, trial.size());
  }

  /**
   * The best loadings near a stream's previous ones, of their number if a trial's is about the
   * same.
   */
  private Trial near(Matrix before, Trial trial, Ascent ascent) {
    int had = Loadings.nonZeros(before);
    boolean trimmed = mayTrim(trial) && had < trial.size();
    boolean same = !isClean(trial) && Math.abs(trial.size() - had) <= SAME_NUMBER * had;
    return trim(
        trial(trial.cut(), ascent.from(before, trimmed || same ? had : trial.size())),
        ascent,
        trial.size());
  }

  /** Whether it is the target that has stopped the cut. */
  private boolean mayTrim(Trial trial) {
    return trial.cut() < recipe.target().highestCut();
  }

  /**
   * Groups that meet the target with their strong loadings alone are clean, and a little variance
   * is no reason to mix them.
   */
  private boolean isClean(Trial trial) {
    return trial.cut() > 0 && !mayTrim(trial);
  }

  /**
   * Changes the number of loadings, up to {@code most}, until they narrowly meet the target. It
   * takes secant steps on its logarithm.
   */
  private Trial trim(Trial start, Ascent ascent, int most) {
    VarianceTarget target = recipe.target();
    Trial best = start;
    Trial last = start;
    double slope = USUAL_SLOPE;
    for (int step = 0; step < TRIMS && mayTrim(start) && !target.isMetNarrowly(last); step++) {
      int count = (int) Math.ceil(last.size() * Math.exp((target.aim() - last.kept()) / slope));
      count = Math.min(most, Math.max(count, start.loadings().columns()));
      if (count == last.size()) {
        break;
      }
      Trial next = trial(start.cut(), ascent.from(last.loadings(), count));
      slope =
          Math.max(
              USUAL_SLOPE / 4,
              (next.kept() - last.kept()) / Math.log((double) count / last.size()));
      last = next;
      boolean better =
          best.kept() < target.share()
              ? next.kept() > best.kept()
              : next.kept() >= target.share() && next.size() < best.size();
      best = better ? next : best;
    }
    return best;
  }
}
